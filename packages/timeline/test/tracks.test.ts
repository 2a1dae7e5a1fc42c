import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { edlRefusal, exportFiles, steadyClock } from '../src/internal.js';

const MONO = { channels: 1, sampleRate: 48000 };
const STEREO = { channels: 2, sampleRate: 48000 };
const videoAt = (num, den = 1) => ({ width: 1280, height: 720, frameRate: { num, den } });
const camera = (path, more = {}) => ({ path, durationSeconds: 10, video: videoAt(30), audio: [MONO], ...more });
const mic = (path, more = {}) => ({ path, durationSeconds: 10, audio: [MONO], ...more });
const at = (seconds, media, more = {}) => ({ media, clock: steadyClock(seconds), ...more });
const listOf = (spans) => ({ version: 1, keep: spans.map(([start, end, speed]) => ({ start, end, speed })) });
const run = (format, placed, spans, options = {}) => exportFiles(listOf(spans), format, placed, options);
const inParts = (...parts) => parts.map((part) => ({ ...part, recording: 0 }));

const parse = (text) => new DOMParser().parseFromString(text, 'text/xml');
const all = (node, name) => [...node.getElementsByTagName(name)];
const children = (node, name) => [...node.childNodes].filter(({ tagName }) => tagName && (!name || tagName === name));
const field = (node, name) => children(node, name)[0]?.textContent;
const byId = (root, name, id) => all(root, name).find((element) => element.getAttribute('id') === id);
const property = (node, key) => all(node, 'property').find((each) => each.getAttribute('name') === key)?.textContent;
const fraction = (element, key) => {
  const [top, bottom = 1] = element.getAttribute(key).slice(0, -1).split('/').map(Number);
  return top / bottom;
};

/**
 * What a player of each format would do, on a 30 fps timeline: `{ kind, name, start, length, from, level, isOff }` for
 * each piece of picture or sound. Times are seconds; `from` counts from the file's start. A higher level covers a lower.
 */
const PLAYERS = {
  fcp7: (text) =>
    all(parse(text), 'track').flatMap((track, level) =>
      children(track, 'clipitem').map((item) => {
        const [start, end, from] = ['start', 'end', 'in'].map((name) => field(item, name) / 30);
        const speed = all(item, 'parameter').find((each) => field(each, 'name') === 'speed');
        const isOff = field(item, 'enabled') === 'FALSE';
        const piece = { start, length: end - start, from: from * (speed ? field(speed, 'value') / 100 : 1) };
        const id = children(item, 'file')[0].getAttribute('id');
        return {
          kind: track.parentNode.tagName,
          name: field(byId(track.ownerDocument, 'file', id), 'name'),
          ...piece,
          level,
          isOff,
        };
      }),
    ),
  fcpxml: (text) => {
    const root = parse(text);
    return all(root, 'asset-clip').flatMap((clip) => {
      const asset = byId(root, 'asset', clip.getAttribute('ref'));
      const parent = clip.parentNode;
      const origin = parent.tagName === 'spine' ? 0 : fraction(parent, 'offset') - fraction(parent, 'start');
      const along = (key, to) => fraction(to, key) - fraction(asset, 'start');
      const last = children(clip, 'timeMap').flatMap((map) => children(map))[1];
      const piece = {
        name: asset.getAttribute('name'),
        start: origin + fraction(clip, 'offset'),
        length: fraction(clip, 'duration'),
        from: along('start', clip) * (last ? along('value', last) / along('time', last) : 1),
        level: Number(clip.getAttribute('lane')),
      };
      const isOff = children(clip, 'adjust-volume')[0]?.getAttribute('amount') === '-96dB';
      return [
        ...(asset.hasAttribute('hasVideo') && clip.getAttribute('srcEnable') !== 'audio'
          ? [{ kind: 'video', ...piece, isOff: false }]
          : []),
        ...(asset.hasAttribute('hasAudio') ? [{ kind: 'audio', ...piece, isOff }] : []),
      ];
    });
  },
  otio: (text) =>
    JSON.parse(text).tracks.children.flatMap((track, level) => {
      const seconds = ({ value, rate }) => value / rate;
      let end = 0;
      return track.children.flatMap(({ name, source_range: range, media_references: references, enabled }) => {
        const length = seconds(range.duration);
        end += length;
        if (!references) return [];
        const from = seconds(range.start_time) - seconds(references.DEFAULT_MEDIA.available_range.start_time);
        return { kind: track.kind.toLowerCase(), name, start: end - length, length, from, level, isOff: !enabled };
      });
    }),
  mlt: (text) => {
    const root = parse(text);
    return all(root, 'track')
      .slice(1)
      .flatMap((track, level) => {
        let end = 0;
        return children(byId(root, 'playlist', track.getAttribute('producer'))).flatMap((entry) => {
          if (entry.tagName === 'blank') end += entry.getAttribute('length') / 30;
          if (entry.tagName !== 'entry') return [];
          const length = (entry.getAttribute('out') - entry.getAttribute('in') + 1) / 30;
          end += length;
          const producer = byId(root, 'producer', entry.getAttribute('producer'));
          const [name, speed = 1] = property(producer, 'resource').split(':').reverse();
          const piece = { name, start: end - length, length, from: (entry.getAttribute('in') * speed) / 30, level };
          return ['video', 'audio']
            .filter((kind) => property(producer, `${kind}_index`) !== '-1')
            .map((kind) => ({ kind, ...piece, isOff: [kind, 'both'].includes(track.getAttribute('hide')) }));
        });
      });
  },
};

describe.each(Object.keys(PLAYERS))('%s', (format) => {
  const isFine = ['fcpxml', 'otio'].includes(format);
  const play = (...args) => PLAYERS[format](run(format, ...args).text);
  /** As [start, length, in-point], in frames of the timeline. */
  const framesOf = (pieces, name, kind = 'audio') =>
    pieces
      .filter((piece) => piece.name === name && piece.kind === kind)
      .map(({ start, length, from }) => [start, length, from].map((seconds) => Math.round(seconds * 3000) / 100 + 0));

  test('each file plays where it has something, whatever its timecode', () => {
    const files = [
      at(-1, mic('early.wav', { durationSeconds: 6, timeReferenceSeconds: 7200.01 })),
      at(0, camera('a.mov', { timecode: '01:00:00:00' }), { isMuted: true }),
      at(4.5, mic('late.wav')),
      at(1.5, camera('b.mov', { timecode: '10:00:00:00', audio: [] })),
    ];
    const spans = [
      [1, 2],
      [4, 6],
      [9, 12],
    ];
    const pieces = play(files, spans);
    expect(framesOf(pieces, 'a.mov', 'video')).toEqual([
      [0, 30, 30],
      [30, 60, 120],
      [90, 30, 270],
    ]);
    expect(framesOf(pieces, 'b.mov', 'video')).toEqual([
      [15, 15, 0],
      [30, 60, 75],
      [90, 75, 225],
    ]);
    expect(framesOf(pieces, 'early.wav')).toEqual([
      [0, 30, 60],
      [30, 30, 150],
    ]);
    expect(framesOf(pieces, 'late.wav')).toEqual([
      [45, 45, 0],
      [90, 90, 135],
    ]);
    expect(framesOf(pieces, 'b.mov')).toEqual([]);
    expect(pieces.filter(({ isOff }) => isOff).map(({ kind, name }) => `${kind} ${name}`)).toEqual(
      Array(format === 'otio' ? 0 : 3).fill('audio a.mov'),
    );
    if (format === 'otio') expect(framesOf(pieces, 'a.mov')).toEqual([]);
    const level = (name) => pieces.find((piece) => piece.name === name && piece.kind === 'video').level;
    expect(level('a.mov')).toBeGreaterThan(level('b.mov'));
    expect(run(format, files, spans).warnings.filter((text) => !/Kdenlive/.test(text))).toEqual([]);
  });

  test('sound from before the picture is kept, but a moment of it adds no black frame', () => {
    const placed = [at(2, camera('a.mov')), at(0, mic('m.wav', { durationSeconds: 20 }))];
    const pieces = play(placed, [
      [1, 3],
      [11, 12.05],
    ]);
    expect(framesOf(pieces, 'a.mov', 'video')).toEqual([
      [30, 30, 0],
      [60, 30, 270],
    ]);
    expect(framesOf(pieces, 'm.wav')).toEqual([
      [0, 60, 30],
      [60, 30, 330],
    ]);
  });

  test('a clip is split where a clock jumps, either way', () => {
    const stretches = [
      [0, 0],
      [3, 1],
      [6, 0.5],
    ].map(([startSeconds, offsetSeconds]) => ({ startSeconds, offsetSeconds }));
    const files = [at(0, camera('a.mov')), { media: mic('m.wav'), clock: { rate: 1, stretches } }];
    const pieces = play(files, [[1, 9]]);
    expect(framesOf(pieces, 'm.wav')).toEqual([
      [0, 60, 30],
      [90, 75, 90],
      [165, 75, 180],
    ]);
    expect(framesOf(pieces, 'a.mov')).toEqual([[0, 240, 30]]);
  });

  test('a drifting file stays in step for an hour, and has no hole', () => {
    const spans = fc.uniqueArray(fc.integer({ min: 10, max: 3600 }), { minLength: 2, maxLength: 8 });
    const cases = [spans, fc.integer({ min: -300, max: 300 }), fc.integer({ min: -5000, max: 5000 })];
    const holds = fc.property(...cases, (times, millionths, offsetMs) => {
      const edges = times.toSorted((a, b) => a - b);
      const kept = edges.flatMap((end, index) => (index % 2 ? [[edges[index - 1], end]] : []));
      const clock = { ...steadyClock(offsetMs / 1000), rate: 1 + millionths / 1e6 };
      const files = [
        at(0, camera('a.mov', { durationSeconds: 3700 })),
        { media: mic('m.wav', { durationSeconds: 3700 }), clock },
      ];
      const pieces = play(files, kept).filter(({ kind }) => kind === 'audio');
      let end = 0;
      for (const { start, length, from } of pieces.filter(({ name }) => name === 'm.wav')) {
        expect(start).toBeCloseTo(end, 6);
        end = start + length;
        const shot = pieces.findLast((piece) => piece.name === 'a.mov' && piece.start < start + 1e-6);
        for (const into of [0, length]) {
          const error = clock.rate * (from + into) + offsetMs / 1000 - (shot.from + start + into - shot.start);
          expect(Math.abs(error) * 30).toBeLessThan(isFine ? 0.252 : 0.752);
        }
      }
      expect(end).toBeCloseTo(
        kept.reduce((sum, [from, to]) => sum + to - from, 0),
        6,
      );
    });
    fc.assert(holds, { seed: 24, numRuns: 15 });
  });

  test(`sound is placed ${isFine ? 'between frames' : 'at the nearest frame'}`, () => {
    const pieces = play([at(0, camera('a.mov')), at(0.01, mic('m.wav'))], [[1, 2]]);
    expect(framesOf(pieces, 'm.wav')).toEqual([[0, 30, isFine ? 29.7 : 30]]);
  });

  test('a speed applies to every track', () => {
    const pieces = play(
      [at(0, camera('a.mov')), at(4, mic('m.wav'))],
      [
        [2, 6, 4],
        [6, 7],
      ],
    );
    expect(framesOf(pieces, 'm.wav')).toEqual([
      [15, 15, 0],
      [30, 30, 60],
    ]);
  });

  test('a second camera at another rate keeps its times', () => {
    const other = camera('b.mov', { video: videoAt(25), timecode: '01:00:00:24' });
    const pieces = play(
      [at(0, camera('a.mov')), at(-1, other)],
      [
        [1, 2],
        [8, 10],
      ],
    );
    expect(framesOf(pieces, 'b.mov', 'video')).toEqual([
      [0, 30, 60],
      [30, 30, 270],
    ]);
  });

  test('a microphone plays from before zero', () => {
    const pieces = play([at(0, camera('a.mov')), at(-3, mic('m.wav'))], [[-2, 1]]);
    expect(framesOf(pieces, 'm.wav')).toEqual([[0, 90, 30]]);
    expect(framesOf(pieces, 'a.mov', 'video')).toEqual([[60, 30, 0]]);
  });

  test('sound that outlasts its picture is a clip of its own, alone or in a part', () => {
    const still = at(0, camera('1.mov', { soundSpan: { start: 0, end: 12 } }));
    for (const files of [[still], inParts(still, at(12, camera('2.mov'))), [still, at(0, mic('m.wav'))]]) {
      const pieces = play(files, [[9, 12]]);
      expect(framesOf(pieces, '1.mov', 'video')).toEqual([[0, 30, 270]]);
      expect(framesOf(pieces, '1.mov')).toEqual([
        [0, 30, 270],
        [30, 60, 300],
      ]);
      expect(run(format, files, [[9, 12]]).warnings).toEqual([]);
    }
  });

  test(`sound before its own picture is ${format === 'mlt' ? 'warned of' : 'a clip of its own'}`, () => {
    const video = { ...videoAt(30), startSeconds: 2 };
    const files = [at(0, camera('a.mov', { video, soundSpan: { start: 0, end: 12 } }))];
    const pieces = play(files, [[1, 3]]);
    expect(framesOf(pieces, 'a.mov', 'video')).toEqual([[30, 30, format === 'mlt' ? 0 : 60]]);
    if (format === 'mlt') expect(run(format, files, [[1, 3]]).warnings).toEqual([expect.stringContaining('1.00 s')]);
    else expect(framesOf(pieces, 'a.mov')[0]).toEqual([0, 30, 30]);
  });

  test('the parts of each recording share a lane, up to the next or to a gap', () => {
    const files = [
      at(0, camera('1.mov', { audio: [] }), { recording: 0 }),
      at(12, camera('2.mov', { audio: [] }), { recording: 0 }),
      at(1.5, mic('1.wav'), { recording: 1 }),
      at(11, mic('2.wav'), { recording: 1 }),
    ];
    const pieces = play(files, [[9, 13]]);
    expect(framesOf(pieces, '1.mov', 'video')).toEqual([[0, 30, 270]]);
    expect(framesOf(pieces, '2.mov', 'video')).toEqual([[90, 30, 0]]);
    expect(framesOf(pieces, '1.wav')).toEqual([[0, 60, 225]]);
    expect(framesOf(pieces, '2.wav')).toEqual([
      [60, 30, 0],
      [90, 30, 30],
    ]);
    expect(new Set(pieces.map(({ level }) => level)).size).toBe(2);
  });

  test('parts lie end to end on one track, each on its own frames', () => {
    const placed = inParts(
      at(0, camera('1.mov', { timecode: '01:00:00:00' })),
      at(10.02, camera('2.mov', { audio: [] })),
      at(20.04, camera('3.mov', { timecode: '02:00:00:00' })),
    );
    const pieces = play(placed, [
      [9, 11.02],
      [19.02, 21.04],
    ]);
    expect(['1.mov', '2.mov', '3.mov'].map((name) => framesOf(pieces, name, 'video'))).toEqual([
      [[0, 30, 270]],
      [
        [30, 30, 0],
        [60, 30, 270],
      ],
      [[90, 30, 0]],
    ]);
    expect(framesOf(pieces, '3.mov')).toEqual([[90, 30, 0]]);
    expect(new Set(pieces.filter(({ kind }) => kind === 'video').map(({ level }) => level)).size).toBe(1);
  });
});

test('an xmeml link leads to the item that it names', () => {
  const files = [at(0, camera('a.mov', { audio: [STEREO] })), at(3, camera('b.mov')), at(0, mic('m.wav'))];
  const root = parse(
    run('fcp7', files, [
      [1, 2],
      [4, 6],
    ]).text,
  );
  expect(all(root, 'pathurl')).toHaveLength(3);
  expect(all(root, 'link')).toHaveLength(2 * 9 + 4 + 2);
  for (const link of all(root, 'link')) {
    const tracks = all(root, 'track').filter(({ parentNode }) => parentNode.tagName === field(link, 'mediatype'));
    const item = children(tracks[field(link, 'trackindex') - 1], 'clipitem')[field(link, 'clipindex') - 1];
    expect(item.getAttribute('id')).toBe(field(link, 'linkclipref'));
    for (const name of ['name', 'start']) expect(field(item, name)).toBe(field(link.parentNode, name));
  }
});

test('FCPXML gives another rate its own format, and children in the order of the DTD', () => {
  const files = [
    at(0, camera('a.mov'), { isMuted: true }),
    at(0, camera('b.mov', { video: videoAt(24000, 1001) }), { isMuted: true }),
  ];
  const root = parse(run('fcpxml', files, [[2, 6, 2]]).text);
  const [top, below] = all(root, 'asset-clip');
  expect(children(top).map(({ tagName }) => tagName)).toEqual(['timeMap', 'adjust-volume', 'asset-clip']);
  expect(children(below).map(({ tagName }) => tagName)).toEqual(['conform-rate', 'timeMap', 'adjust-volume']);
  expect(`${children(below)[0]}`).toBe('<conform-rate scaleEnabled="0" srcFrameRate="23.98"/>');
  expect(byId(root, 'format', below.getAttribute('format')).getAttribute('frameDuration')).toBe('1001/24000s');
});

test('an EDL of parts names each, and counts from its own timecode or from zero', () => {
  const video = videoAt(30000, 1001);
  const placed = inParts(
    at(0, camera('1.mov', { video, durationSeconds: 10.01, timecode: '01:00:00:00' })),
    at(10.01, camera('2.mov', { video, timecode: '02:00:00;00' })),
  );
  const lines = (options) =>
    run('edl', placed, [[9.009, 11.011]], options)
      .text.split('\r\n')
      .filter(Boolean)
      .slice(1);
  expect(lines()).toEqual([
    'FCM: NON-DROP FRAME',
    '001  AX       B     C        01:00:09:00 01:00:10:00 00:00:00:00 00:00:01:00',
    '* FROM CLIP NAME: 1.mov',
    'FCM: DROP FRAME',
    '002  AX       B     C        02:00:00;00 02:00:01;00 00:00:01:00 00:00:02:00',
    '* FROM CLIP NAME: 2.mov',
  ]);
  expect(lines({ countFrom: 'zero' })[3]).toContain('00:00:00:00 00:00:01:00 00:00:01:00');
  expect(run('edl', inParts(at(0, camera('/a/1.mov')), at(10, camera('/b/1.mov'))), [[1, 2]]).warnings).toEqual([
    expect.stringContaining('more than one part is called 1.mov'),
  ]);
});

test('an EDL cannot hold files at once, or two rates', () => {
  const [a, b] = [25, 30].map((num) => ({ name: `${num}.mov`, rate: { num, den: 1 } }));
  expect(edlRefusal([a, { ...a }])).toMatch(/EDL.*2 files/);
  expect(edlRefusal(inParts(a, b))).toMatch(/25.mov at 25 fps and 30.mov at 30 fps/);
  expect(edlRefusal(inParts(a, { name: 'sound.wav' }, a))).toBeUndefined();
});

test('an EDL has an event of sound alone where a picture has ended, unless that is only a packet', () => {
  const channels = (end) => {
    const placed = inParts(at(0, camera('1.mov', { soundSpan: { start: 0, end } })), at(end, camera('2.mov')));
    return run('edl', placed, [[1, 15]]).text.match(/(?<=AX +)[AB]/g);
  };
  expect(channels(10.05)).toEqual(['B', 'B']);
  expect(channels(10.2)).toEqual(['B', 'A', 'B']);
});

describe('a split timeline', () => {
  const split = { split: true };
  const spans = [
    [1, 3],
    [5, 12],
  ];
  const alone = [at(0, camera('/a.mp4'))];
  const parts = inParts(at(0, camera('/a.mp4')), at(10, camera('/b.mp4')));
  const event = [at(0, camera('/a.mp4')), at(-2, mic('/b.wav', { durationSeconds: 16 }))];
  /** Whether each clip of the top picture is marked. */
  const MARKS = {
    edl: (text) =>
      text
        .split('\r\n\r\n')
        .slice(1)
        .map((lines) => /^\* LOC: \S+ YELLOW +Pause/m.test(lines)),
    fcp7: (text) => children(all(parse(text), 'track')[0], 'clipitem').map((item) => all(item, 'label2').length > 0),
    fcpxml: (text) =>
      children(all(parse(text), 'spine')[0], 'asset-clip').map((clip) => children(clip).at(-1)?.tagName === 'marker'),
    otio: (text) =>
      JSON.parse(text).tracks.children[0].children.flatMap(({ name, markers }) => (name ? markers.length > 0 : [])),
    mlt: (text) =>
      all(parse(text), 'producer')
        .filter((producer) => producer.getAttribute('id').startsWith('V1'))
        .map((producer) => /^Pause/.test(property(producer, 'shotcut:caption'))),
  };

  test.each(Object.keys(MARKS))('%s marks what would be cut or is sped up, and only when asked', (format) => {
    const marks = (placed, kept, options = {}) => MARKS[format](run(format, placed, kept, options).text).map(Number);
    expect(marks(alone, spans, split)).toEqual([1, 0, 1, 0]);
    expect(marks(parts, spans, split)).toEqual([1, 0, 1, 0, 0, 1]);
    if (format !== 'edl') expect(marks(event, spans, split)).toEqual([1, 0, 1, 0]);
    expect(
      marks(
        alone,
        [
          [0, 2],
          [2, 6, 4],
        ],
        split,
      ),
    ).toEqual([0, 1, 1]);
    expect(
      marks(alone, [
        [0, 2],
        [2, 6, 4],
      ]),
    ).toEqual([0, 0]);
  });

  test.each(['fcp7', 'fcpxml', 'otio', 'mlt'])('%s plays all of every file, in its place', (format) => {
    const heard = (placed, name) =>
      PLAYERS[format](run(format, placed, spans, split).text)
        .filter((piece) => piece.kind === 'audio' && piece.name.includes(name))
        .map(({ start, from, length }) => [start, from, length].map((seconds) => Number(seconds.toFixed(6))));
    expect(heard(alone, 'a.mp4')).toEqual([
      [0, 0, 1],
      [1, 1, 2],
      [3, 3, 2],
      [5, 5, 5],
    ]);
    expect(heard(parts, 'b.mp4')).toEqual([
      [10, 0, 2],
      [12, 2, 8],
    ]);
    expect(heard(event, 'a.mp4')).toEqual([
      [2, 0, 1],
      [3, 1, 2],
      [5, 3, 2],
      [7, 5, 5],
    ]);
    expect(heard(event, 'b.wav')).toEqual([
      [0, 0, 3],
      [3, 3, 2],
      [5, 5, 2],
      [7, 7, 7],
      [14, 14, 2],
    ]);
  });

  test.each(['json', 'csv', 'audacity'])('%s is refused', (format) => {
    expect(() => run(format, [], spans, split)).toThrow(`${format} lists only what is kept`);
  });
});

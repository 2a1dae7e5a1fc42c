import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EXPORT_FORMATS, exportCutList, exportFormatFor } from '../src/index.js';

const TIMELINES = ['edl', 'fcp7', 'fcpxml', 'otio', 'mlt'];
const MONO = { channels: 1, sampleRate: 48000 };
const STEREO = { channels: 2, sampleRate: 48000 };
const NTSC = { num: 30000, den: 1001 };

const listOf = (...spans) => ({
  version: 1,
  duration: spans.at(-1)?.[1] ?? 1,
  keep: spans.map(([start, end, speed]) => ({ start, end, speed })),
});
const videoAt = (frameRate, more = {}) => ({ width: 1280, height: 720, frameRate, ...more });
const mediaOf = (more = {}) => ({
  path: '/media/talk.mov',
  durationSeconds: 10,
  video: videoAt({ num: 30, den: 1 }),
  audio: [STEREO],
  ...more,
});
const LIST = listOf([1, 2], [4, 6]);
const run = (format, media = {}, list = LIST) => exportCutList(list, format, mediaOf(media));

const refuse = (level, message) => {
  if (level !== 'warning') throw new Error(message);
};
const parse = (text) => new DOMParser({ onError: refuse }).parseFromString(text, 'text/xml');
const xml = (...args) => parse(run(...args).text);
const all = (node, name) => [...node.getElementsByTagName(name)];
const texts = (node, name) => all(node, name).map((element) => element.textContent);
const attributes = (node, name, key) => all(node, name).map((element) => element.getAttribute(key));
const property = (node, key) =>
  all(node, 'property').flatMap((element) => (element.getAttribute('name') === key ? [element.textContent] : []));
const events = (text) => text.match(/^\d{3}.*/gm).map((line) => line.split(/ +/).slice(2));

/** Each format read back as [source in, timeline start, length] in frames. For an EDL, non-drop only. */
const READERS = {
  edl: (text, { num, den }) =>
    events(text).map(([, , ...timecodes]) => {
      const [from, , start, end] = timecodes.map((timecode) => {
        const [hours, minutes, seconds, frames] = timecode.split(':').map(Number);
        return (hours * 3600 + minutes * 60 + seconds) * Math.round(num / den) + frames;
      });
      return [from, start, end - start];
    }),
  fcp7: (text) =>
    all(all(parse(text), 'track')[0], 'clipitem').map((item) => {
      const [from, to, start, end] = ['in', 'out', 'start', 'end'].map((name) => Number(texts(item, name)[0]));
      expect(to - from).toBe(end - start);
      return [from, start, end - start];
    }),
  fcpxml: (text, { num, den }) =>
    all(parse(text), 'asset-clip').map((clip) =>
      ['start', 'offset', 'duration'].map((key) => {
        const [top, bottom = 1] = clip.getAttribute(key).slice(0, -1).split('/').map(Number);
        return (top * num) / (bottom * den);
      }),
    ),
  otio: (text) =>
    endToEnd(
      JSON.parse(text).tracks.children[0].children.map(({ source_range: range }) => [
        range.start_time.value,
        range.duration.value,
      ]),
    ),
  mlt: (text) =>
    endToEnd(
      all(all(parse(text), 'playlist')[1], 'entry').map((entry) => {
        const [first, last] = ['in', 'out'].map((key) => Number(entry.getAttribute(key)));
        return [first, last - first + 1];
      }),
    ),
};
const endToEnd = (clips) =>
  clips.map(([from, length], index) => [from, clips.slice(0, index).reduce((sum, clip) => sum + clip[1], 0), length]);
const clipsOf = (format, media, list) =>
  READERS[format](run(format, media, list).text, media?.video?.frameRate ?? { num: 30, den: 1 });

test('an extension in any case names its format', () => {
  const names = ['a.JSON', 'a.csv', 'a.b.txt', 'a.Edl', 'a.xml', 'a.fcpxml', 'a.otio', 'a.mlt'];
  expect(names.map(exportFormatFor)).toEqual(EXPORT_FORMATS);
  expect(['a.mp4', 'json', 'a.xml/b'].map(exportFormatFor)).toEqual([undefined, undefined, undefined]);
});

test('CSV and labels need no media, and mention speed only where there is one', () => {
  const sped = listOf([0, 0.733333], [0.733333, 2, 4]);
  expect(exportCutList(LIST, 'csv').text).toBe('start,end\n1,2\n4,6\n');
  expect(exportCutList(sped, 'csv').text).toBe('start,end,speed\n0,0.733333,1\n0.733333,2,4\n');
  expect(exportCutList(sped, 'audacity').text).toBe('0.000000\t0.733333\tkeep\n0.733333\t2.000000\tspeed 4\n');
  expect(JSON.parse(exportCutList(sped, 'json').text)).toEqual(sped);
});

test('an unknown format, or a timeline with no media, is refused', () => {
  expect(() => exportCutList(LIST, 'aaf', mediaOf())).toThrow(/"aaf" is not an export format/);
  expect(() => exportCutList(LIST, 'edl')).toThrow(/media/);
});

describe.each(TIMELINES)('%s', (format) => {
  test('recovers the exact frames from rounded times, at any rate and phase, and lays them end to end', () => {
    const rates = [24, 25, 30, 50, 60].map((num) => ({ num, den: 1 }));
    const ntsc = [24000, 30000, 60000].map((num) => ({ num, den: 1001 }));
    const frameGaps = fc.array(fc.tuple(fc.integer({ min: 1, max: 40_000 }), fc.integer({ min: 1, max: 900 })), {
      minLength: 1,
    });
    const cases = [fc.constantFrom(...rates, ...ntsc), fc.nat(80), fc.constantFrom(3, 6), frameGaps];
    const holds = fc.property(...cases, (rate, phaseMs, digits, gaps) => {
      let reached = 0;
      const frames = gaps.map(([gap, length]) => {
        reached += gap + length;
        return [reached - length, length];
      });
      const seconds = (frame) => Number((phaseMs / 1000 + (frame * rate.den) / rate.num).toFixed(digits));
      const list = listOf(...frames.map(([from, length]) => [seconds(from), seconds(from + length)]));
      const video = videoAt(rate, { startSeconds: phaseMs / 1000 });
      const durationSeconds = (reached * rate.den) / rate.num;
      expect(clipsOf(format, { video, durationSeconds }, list)).toEqual(endToEnd(frames));
    });
    fc.assert(holds, { seed: 6, numRuns: 30 });
  });

  test('keeps a frame that a span only touches, and keeps it once', () => {
    expect(clipsOf(format, {}, listOf([0.02, 0.51], [0.52, 0.98]))).toEqual([[0, 0, 30]]);
  });

  test('ends the last clip with the media, and warns if much is lost', () => {
    expect(clipsOf(format, {}, listOf([9, 10.04]))).toEqual([[270, 0, 30]]);
    expect(run(format, {}, listOf([9, 10.04])).warnings).toEqual([]);
    expect(run(format, {}, listOf([9, 11], [12, 13])).warnings).toEqual([expect.stringMatching(/^2.00 s .* left out/)]);
  });

  test('warns of a variable rate, an impossible timecode and an empty timeline', () => {
    const video = videoAt(NTSC, { isVariableRate: true });
    expect(run(format, { video }).warnings).toEqual([expect.stringMatching(/variable frame rate.*29.97 fps/)]);
    expect(run(format, { timecode: '00:00:00:45' }).warnings).toEqual([expect.stringContaining('00:00:00:45')]);
    expect(run(format, {}, listOf()).warnings).toEqual([expect.stringContaining('empty')]);
  });

  test('lays sound alone on a 30 fps timeline', () => {
    expect(clipsOf(format, { video: undefined, durationSeconds: 5.99 })).toEqual([
      [30, 0, 30],
      [120, 30, 59],
    ]);
  });

  test('rounding the lengths of sped clips does not add up', () => {
    const spans = Array.from({ length: 8 }, (_, second) => [
      [second, second + 0.5],
      [second + 0.5, second + 1, 4],
    ]);
    const [, start, length] = clipsOf(format, {}, listOf(...spans.flat())).at(-1);
    expect(start + length).toBe(8 * (15 + 15 / 4));
  });

  test('a sped clip does not read past the end of the media', () => {
    // 30 frames at 4 times last 7.5, and 8 would need 32.
    expect(clipsOf(format, {}, listOf([9, 10, 4]))[0][2]).toBe(7);
  });
});

test.each([
  [{ num: 30, den: 1 }, '30', 'FALSE', '1/30s', [30, 1]],
  [NTSC, '30', 'TRUE', '1001/30000s', [30000, 1001]],
  [{ num: 2997, den: 100 }, '30', 'TRUE', '1001/30000s', [30000, 1001]],
  [{ num: 24000, den: 1001 }, '24', 'TRUE', '1001/24000s', [24000, 1001]],
  [{ num: 19001, den: 317 }, '60', 'TRUE', '1001/60000s', [60000, 1001]],
])('the rate %o is stated exactly', (rate, timebase, ntsc, frameDuration, [num, den]) => {
  const media = { video: videoAt(rate) };
  expect(new Set(texts(xml('fcp7', media), 'timebase'))).toEqual(new Set([timebase]));
  expect(new Set(texts(xml('fcp7', media), 'ntsc'))).toEqual(new Set([ntsc]));
  expect(attributes(xml('fcpxml', media), 'format', 'frameDuration')).toEqual([frameDuration]);
  expect(JSON.parse(run('otio', media).text).global_start_time.rate).toBe(num / den);
  expect(run('mlt', media).text).toContain(`frame_rate_num="${num}" frame_rate_den="${den}"`);
});

test('where 12.5 fps cannot be stated, the cuts keep their times at 13', () => {
  const { text, warnings } = run('fcp7', { video: videoAt({ num: 25, den: 2 }) });
  expect(READERS.fcp7(text)[1]).toEqual([52, 13, 26]);
  expect(warnings).toEqual([expect.stringContaining('12.5 fps')]);
});

describe('timecode', () => {
  test.each([30, 60])('drop-frame at %i labels each frame as a counter that skips would', (nominal) => {
    const labels = [];
    for (let second = 0; second < 21 * 60; second++) {
      const skips = second % 60 === 0 && second % 600 !== 0;
      const clock = new Date(second * 1000).toISOString().slice(11, 19);
      for (let frame = skips ? nominal / 15 : 0; frame < nominal; frame++) {
        labels.push(`${clock};${`${frame}`.padStart(2, '0')}`);
      }
    }
    const video = videoAt({ num: nominal * 1000, den: 1001 });
    const oneFrame = listOf([0, 1.001 / nominal]);
    for (const [index, label] of labels.slice(0, -1).entries()) {
      if (!/:(59;[25]\d|00;0\d)$/.test(label)) continue;
      const { text } = run('edl', { video, timecode: label }, oneFrame);
      expect(events(text)[0].slice(2, 4)).toEqual([label, labels[index + 1]]);
      expect(text).toContain('FCM: DROP FRAME');
    }
  });

  test.each([30, 60])('drop-frame labels at exactly %i fps are counted so, on a non-drop timeline', (num) => {
    const media = { video: videoAt({ num, den: 1 }), timecode: '16:37:10;00' };
    // Of 997 minutes, 898 skip labels.
    const start = 59_830 * num - (898 * num) / 15;
    for (const format of ['fcpxml', 'otio']) expect(clipsOf(format, media)[0][0]).toBe(start + num);
    expect(attributes(xml('fcpxml', media), 'sequence', 'tcFormat')).toEqual(['NDF']);
    expect(attributes(xml('fcpxml', media), 'asset-clip', 'tcFormat')).toEqual(['DF', 'DF']);
    expect(texts(xml('fcp7', media), 'frame')).toEqual(['0', `${start}`]);
    expect(texts(xml('fcp7', media), 'string')).toEqual(['00:00:00:00', '16:37:10;00']);
    const { text, warnings } = run('edl', media);
    expect(events(text)[0][2]).toBe('16:37:11;00');
    expect(warnings).toEqual([expect.stringContaining(`Choose ${num} fps`)]);
  });

  test('an M2 line has only colons, also in drop-frame', () => {
    const { text } = run('edl', { video: videoAt(NTSC), timecode: '01:00:00;00' }, listOf([4.004, 8.008, 4]));
    expect(text).toMatch(/ 01:00:04;00 .*\r\nM2 +AX +119\.9 +01:00:04:00\r\n/);
  });

  test.each(['edl', 'fcpxml', 'otio'])('%s counts from zero on request', (format) => {
    for (const start of [{ timecode: '01:00:00:00' }, { timeReferenceSeconds: 3600 }]) {
      const { text } = exportCutList(LIST, format, mediaOf(start), { countFrom: 'zero' });
      expect(READERS[format](text, { num: 30, den: 1 })[0][0]).toBe(30);
    }
  });

  test('a timecode of zero needs no choice between editors', () => {
    expect(run('fcpxml', { timecode: '00:00:00:00', lacksTimecodeTrack: true }).warnings).toEqual([]);
  });

  test('the clock wraps at midnight', () => {
    const { text } = run('edl', { timecode: '23:59:57:00' });
    expect(text).toContain('FCM: NON-DROP FRAME');
    expect(events(text)[1].slice(2, 4)).toEqual(['00:00:01:00', '00:00:03:00']);
  });

  test.each(['edl', 'fcpxml', 'otio'])('%s adds the start to in-points and not to positions', (format) => {
    expect(clipsOf(format, { timecode: '01:00:00:00' })).toEqual([
      [108_030, 0, 30],
      [108_120, 30, 60],
    ]);
  });

  test('fcp7 states the start on the file, and counts in-points from it', () => {
    const { text } = run('fcp7', { video: videoAt(NTSC), timecode: '01:00:00;00' }, listOf([1.001, 2.002]));
    expect(READERS.fcp7(text)).toEqual([[30, 0, 30]]);
    expect(texts(parse(text), 'frame')).toEqual(['0', '107892']);
    expect(texts(parse(text), 'displayformat')).toEqual(['DF', 'DF']);
  });
});

describe('paths', () => {
  test.each([
    ['/a b/Q&A é#1?.mov', 'file:///a%20b/Q%26A%20%C3%A9%231%3F.mov'],
    ['/a\\b/100%.mov', 'file:///a%5Cb/100%25.mov'],
    ['C:\\My Films\\é.mov', 'file:///C:/My%20Films/%C3%A9.mov'],
    ['\\\\?\\d:\\a.mov', 'file:///d:/a.mov'],
    ['\\\\nas\\share\\a b.mov', 'file://nas/share/a%20b.mov'],
    ["/Sam's (1)!*.mov", 'file:///Sam%27s%20%281%29%21%2A.mov'],
    ['take: 1.mov', 'take%3A%201.mov'],
  ])('%s becomes %s', (path, url) => {
    expect(attributes(xml('fcpxml', { path }), 'media-rep', 'src')).toEqual([url]);
    expect(texts(xml('fcp7', { path }), 'pathurl')).toEqual([url.replace('///', '//localhost/')]);
    expect(property(xml('mlt', { path }), 'resource')).toContain(path);
  });

  test.each([
    ['/a b/Q&A é 100%.mov', '/a b/Q&A é 100%.mov'],
    ['C:\\My Films\\é.mov', 'C:\\My Films\\é.mov'],
    ['\\\\?\\d:\\a.mov', 'd:\\a.mov'],
    ['\\\\?\\UNC\\nas\\a.mov', '\\\\nas\\a.mov'],
  ])('OTIO holds %s as a plain path', (path, plain) => {
    const { text, warnings } = run('otio', { path });
    expect(text).toContain(`"target_url": ${JSON.stringify(plain)}`);
    expect(warnings).toEqual([]);
  });

  test.each(['/take #1/a.mov', '/why?.mov', '/a%20b.mov'])('OTIO warns that Kdenlive misreads %s', (path) => {
    expect(run('otio', { path }).warnings).toEqual([expect.stringContaining('Kdenlive')]);
  });

  test('a name stays text', () => {
    const name = `<a b="c">&amp; 'd' ]]> $&.mov`;
    expect(attributes(xml('fcpxml', { path: name }), 'asset', 'name')).toEqual([name]);
    expect(texts(xml('fcp7', { path: name }), 'name')[0]).toBe(name);
    expect(events(run('edl', { path: 'a\r\n003 b.mov' }).text)).toHaveLength(2);
    const { text, warnings } = run('mlt', { path: 'a\u0001.mov' });
    expect([text.includes('\u0001'), warnings.length]).toEqual([false, 1]);
  });
});

describe('sound', () => {
  test('mono is declared mono, except on a Final Cut sequence', () => {
    const media = { audio: [MONO] };
    expect(events(run('edl', media).text)[0][0]).toBe('B');
    expect(texts(xml('fcp7', media), 'channelcount')).toEqual(['1']);
    expect(attributes(xml('fcp7', media), 'clipitem', 'premiereChannelType')).toEqual([null, null, 'mono', 'mono']);
    expect(attributes(xml('fcpxml', media), 'asset', 'audioChannels')).toEqual(['1']);
    expect(attributes(xml('fcpxml', media), 'sequence', 'audioLayout')).toEqual(['stereo']);
    expect(JSON.parse(run('otio', media).text).tracks.children[1].metadata.hushcut.channels).toBe(1);
    expect(property(xml('mlt', media), 'shotcut:projectAudioChannels')).toEqual(['1']);
  });

  test('every track appears', () => {
    const media = { audio: [STEREO, MONO, MONO] };
    expect(run('edl', media).text).toMatch(/AA\/V .*\r\nAUD {2}3 {4}4\r\n/);
    const fcp7 = xml('fcp7', media);
    expect(all(fcp7, 'track').map((track) => texts(track, 'trackindex')[0])).toEqual(['1', '1', '2', '3', '4']);
    expect(new Set(texts(fcp7, 'linkclipref'))).toEqual(new Set(attributes(fcp7, 'clipitem', 'id')));
    expect(run('fcpxml', media).text).toContain('audioSources="3" audioChannels="4"');
    const { children } = JSON.parse(run('otio', media).text).tracks;
    expect(children.map(({ kind }) => kind)).toEqual(['Video', 'Audio', 'Audio', 'Audio']);
    expect(property(xml('mlt', media), 'audio_index')).toEqual(['1', '1', '2', '2', '3', '3']);
  });

  test('a second track gets a warning in the formats where Resolve repeats the first', () => {
    const warns = (format) => /2 sound tracks.*Resolve/.test(run(format, { audio: [MONO, MONO] }).warnings.join());
    expect(TIMELINES.filter(warns)).toEqual(['fcp7', 'fcpxml', 'otio']);
  });

  test('sound alone declares no picture', () => {
    const media = { video: undefined };
    expect(events(run('edl', media).text)[0][0]).toBe('AA');
    expect(texts(xml('fcp7', media), 'mediatype')).not.toContain('video');
    expect(attributes(xml('fcpxml', media), 'asset', 'hasVideo')).toEqual([null]);
    expect(run('otio', media).text).not.toContain('Video');
  });
});

test('speed is written in each format’s own terms', () => {
  const list = listOf([4, 8, 4]);
  expect(run('edl', {}, list).text).toMatch(/00:00:01:00\r\nM2 +AX +120\.0 +00:00:04:00\r\n/);
  const [item] = all(xml('fcp7', {}, list), 'clipitem');
  expect(texts(item, 'when')).toEqual(['0', '30', '60', '75']);
  expect(texts(item, 'value')).toEqual(['0', '400', 'FALSE', 'FALSE', '0', '120', '240', '300']);
  const fcpxml = xml('fcpxml', {}, list);
  expect(attributes(fcpxml, 'timept', 'time')).toEqual(['0s', '75/30s']);
  expect(attributes(fcpxml, 'timept', 'value')).toEqual(['0s', '300/30s']);
  expect(clipsOf('fcpxml', {}, list)).toEqual([[30, 0, 30]]);
  expect(JSON.parse(run('otio', {}, list).text).tracks.children[0].children[0].effects[0].time_scalar).toBe(4);
  expect(property(xml('mlt', {}, list), 'resource')).toContain('4:/media/talk.mov');
});

test('no two MLT clips share a producer', () => {
  const mlt = xml('mlt', { audio: [MONO, MONO] }, listOf([0, 1], [1, 2, 4], [2, 3], [3, 4, 4]));
  const used = attributes(mlt, 'entry', 'producer');
  expect(new Set(used).size).toBe(1 + 2 * 4);
  expect(attributes(mlt, 'producer', 'id')).toEqual(used);
});

test('OTIO names the speeds and start times that Kdenlive misses', () => {
  expect(run('otio', {}, listOf([0, 4, 4])).warnings).toEqual([expect.stringMatching(/Kdenlive ignores the speed/)]);
  for (const start of [{ timeReferenceSeconds: 3600 }, { timecode: '01:00:00;00' }]) {
    expect(run('otio', start).warnings).toEqual([expect.stringContaining('--count-from zero')]);
  }
  expect(run('otio', { video: videoAt(NTSC), timecode: '01:00:00;00' }).warnings).toEqual([]);
});

test('what passes a format’s limits is named', () => {
  const many = listOf(...Array.from({ length: 1000 }, (_, index) => [index, index + 0.5]));
  expect(run('edl', { durationSeconds: 1000 }, many).warnings).toEqual([expect.stringContaining('1000 events')]);
  expect(run('edl', { audio: [STEREO, STEREO, MONO] }).warnings).toEqual([expect.stringContaining('4 audio channels')]);
  for (const format of ['edl', 'mlt']) {
    expect(run(format, {}, listOf([0, 10, 50])).warnings).toEqual([expect.stringContaining('speed 50')]);
  }
});

describe('dissolves', () => {
  const dissolved = (format, list = LIST, more = {}) =>
    exportCutList(list, format, mediaOf(), { dissolveSeconds: 0.2, ...more }).text;

  test('an EDL dissolves the picture from the end of the event before, and cuts the sound', () => {
    expect(
      events(dissolved('edl'))
        .slice(1)
        .map((fields) => fields.join(' ')),
    ).toEqual([
      'V C 00:00:02:00 00:00:02:00 00:00:01:00 00:00:01:00',
      'V D 006 00:00:04:00 00:00:06:00 00:00:01:00 00:00:03:00',
      'AA C 00:00:04:00 00:00:06:00 00:00:01:00 00:00:03:00',
    ]);
  });

  test('FCPXML has a transition between the clips, which stay where they were', () => {
    const document = parse(dissolved('fcpxml'));
    const spine = [...all(document, 'spine')[0].children];
    expect(spine.map((each) => [each.tagName, each.getAttribute('offset'), each.getAttribute('duration')])).toEqual([
      ['asset-clip', '0s', '30/30s'],
      ['transition', '30/30s', '6/30s'],
      ['asset-clip', '30/30s', '60/30s'],
    ]);
    expect(attributes(document, 'filter-video', 'ref')).toEqual(attributes(document, 'effect', 'id'));
  });

  test('xmeml leaves the ends in a transition to it, and lengthens the clip before', () => {
    const [picture] = all(parse(dissolved('fcp7')), 'track');
    expect(['start', 'end', 'in', 'out'].map((name) => texts(picture, name).map(Number))).toEqual([
      [0, 30, -1],
      [-1, 36, 90],
      [30, 120],
      [66, 180],
    ]);
  });

  test.each(TIMELINES)('%s has none where nothing is cut', (format) => {
    const sped = listOf([1, 2], [2, 4, 4], [4, 6]);
    expect(dissolved(format, sped)).toBe(run(format, {}, sped).text);
    expect(dissolved(format, LIST, { split: true })).toBe(exportCutList(LIST, format, mediaOf(), { split: true }).text);
  });

  test('one lasts no longer than its clip, or than the file before it', () => {
    const { tracks } = JSON.parse(dissolved('otio', listOf([1, 2], [4, 4.1], [5, 9.9], [9.934, 10])));
    expect(tracks.children[0].children.flatMap(({ out_offset }) => out_offset?.value ?? [])).toEqual([2, 6, 1]);
  });
});

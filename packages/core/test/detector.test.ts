import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as delay, setImmediate } from 'node:timers/promises';
import { DetectorStream, detectSilence, removeSilence } from '@hushcut/core';
import { Cutter } from '@hushcut/cut';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { makeRecording } from '../../../test/support/recording.js';

async function* peaks(audio) {
  for await (const { samples, endSeconds } of audio) {
    yield { untilSeconds: endSeconds, keep: samples.some((sample) => Math.abs(sample) > 0.01) };
  }
}

async function atTheEnd(audio) {
  const verdicts = [];
  for await (const verdict of peaks(audio)) verdicts.push(verdict);
  return verdicts;
}

const says =
  (...pairs) =>
  () =>
    pairs.map(([untilSeconds, keep]) => ({ untilSeconds, keep }));

describe('DetectorStream', () => {
  const RATE = 8000;
  const stream = { type: 'audio', fourcc: 'PSD\x10', sampleRate: RATE, channels: 1, timeBase: { num: 1, den: RATE } };

  /** Each track is a string with a character for each second: # for sound. Packets last 0.1 s. */
  function* items(tracks) {
    yield { kind: 'header', streams: tracks.map(() => stream) };
    for (let tenth = 0; tenth < tracks[0].length * 10; tenth++) {
      for (const [streamIndex, track] of tracks.entries()) {
        const height = track[Math.floor(tenth / 10)] === '#' ? 16384 : 0;
        const samples = Int16Array.from({ length: RATE / 10 }, (_, at) => (-1) ** at * height);
        yield { kind: 'packet', streamIndex, pts: (tenth * RATE) / 10, data: Buffer.from(samples.buffer) };
      }
    }
  }

  async function kept(options, ...tracks) {
    const cutter = new Cutter({ videoTracks: [], mode: 'scan' });
    await Readable.from(items(tracks)).compose(new DetectorStream(options)).compose(cutter).toArray();
    return cutter.timeMap
      .toCutList()
      .keep.map(({ start, end }) => `${start}-${end}`)
      .join(' ');
  }

  async function* late(audio) {
    const held = [];
    for await (const verdict of peaks(audio)) {
      await setImmediate();
      if (held.push(verdict) > 250) yield held.shift();
    }
    yield* held;
  }

  const detectors = Object.entries({ loudness: undefined, peaks, late, atTheEnd });

  test.each(detectors)('keeps the sound and its margins with %s', async (_name, detector) => {
    expect(await kept({ detector }, '.#..#.')).toBe('0.9-2.1 3.9-5.1');
  });

  test.each(detectors)('is quiet only where all the chosen tracks are with %s', async (_name, detector) => {
    const tracks = ['#.....', '..#...', '.....#'];
    expect(await kept({ detector }, ...tracks)).toBe('0-1.1 1.9-3.1 4.9-6');
    expect(await kept({ detector, audioTracks: [0] }, ...tracks)).toBe('0-1.1');
    expect(await kept({ detector, audioTracks: [2, 1] }, ...tracks)).toBe('1.9-3.1 4.9-6');
    expect(await kept({ detector, audioTracks: 'all' }, ...tracks)).toBe('0-1.1 1.9-3.1 4.9-6');
  });

  test('applies the shortest silence and the shortest sound to verdicts', async () => {
    const detector = says([1, true], [1.4, false], [2, true], [3, false], [3.1, true], [5, false], [Infinity, true]);
    expect(await kept({ detector }, '......')).toBe('0-2.1 2.9-3.2 4.9-6');
    expect(await kept({ detector, minSoundSeconds: 0.2 }, '......')).toBe('0-2.1 4.9-6');
  });

  test('keeps what has no verdict, but for part of a last frame', async () => {
    async function* stopsReading(audio) {
      for await (const { endSeconds } of audio) if (endSeconds >= 2) break;
      yield { untilSeconds: 2, keep: false };
    }
    expect(await kept({ detector: stopsReading }, '....')).toBe('1.9-4');
    expect(await kept({ detector: says() }, '....')).toBe('0-4');
    expect(await kept({ detector: says([1, true], [3.95, false]) }, '....')).toBe('0-1.1');
  });

  test('gives a detector its own copy of the samples, and still reports levels', async () => {
    const [chunks, levels] = [[], []];
    async function detector(audio) {
      for await (const chunk of audio)
        chunks.push({ ...chunk, first: chunk.samples[0], samples: chunk.samples.fill(0) });
      return [];
    }
    const stage = new DetectorStream({ detector, audioTracks: [1], onLevels: (dbs) => levels.push(...dbs) });
    const passed = await Readable.from(items(['.', '#']))
      .compose(stage)
      .toArray();
    expect(passed.filter(({ kind }) => kind !== 'decision')).toEqual([...items(['.', '#'])]);
    expect(chunks[10]).toMatchObject({
      first: 0.5,
      sampleRate: RATE,
      channels: 1,
      startSeconds: 0.1,
      endSeconds: 0.11,
      track: 1,
    });
    expect(levels).toEqual(Array(100).fill(expect.closeTo(-6, 1)));
  });

  test('reads no faster than the detector, and tells it when it is destroyed', async () => {
    let [readCount, signal] = [0];
    function* counted() {
      for (const item of items(['#'.repeat(100)])) {
        readCount++;
        yield item;
      }
    }
    const detector = (_audio, context) => {
      signal = context.signal;
      return new Promise(() => {});
    };
    const stage = Readable.from(counted(), { highWaterMark: 1 }).pipe(new DetectorStream({ detector })).resume();
    await delay(50);
    expect(readCount).toBeLessThan(10);
    expect(signal.aborted).toBe(false);
    stage.destroy();
    expect(signal.aborted).toBe(true);
  });

  test.each([
    [says([2, true], [1, false]), /already answered up to 2 s/],
    [says([NaN, true]), /gave { untilSeconds: NaN, keep: true }/],
    [says([-1, true]), /from 0 up/],
    [says(['1', true]), /a number/],
    [says([1, 0.7]), /true or false/],
    [() => [null], /gave null/],
    [async () => {}, /must yield verdicts/],
    ['voice', /must be a function/],
  ])('refuses nonsense %#', async (detector, message) => {
    await expect(kept({ detector }, '#.')).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(message),
    });
  });

  test('names the tracks that there are', async () => {
    await expect(kept({ audioTracks: [2] }, '#', '#')).rejects.toThrow('no audio track 2.\nChoose from: 0, 1.');
  });
});

describe('the detector option', async () => {
  const path = scratchFolder();
  const audio = [
    { sound: [[0, 6]] },
    {
      sound: [
        [0, 1.5],
        [4, 6],
      ],
      sampleRate: 44100,
      channels: 2,
    },
  ];
  const { path: input } = await makeRecording(path('in.mkv'), { seconds: 6, audio });
  const KEPT = [
    [0, 1.6],
    [3.9, 6],
  ].map(([start, end]) => ({ start: expect.closeTo(start, 1), end: expect.closeTo(end, 1) }));

  test('cuts a stream by verdicts that come at its end, as it finds the cuts of a file', async () => {
    const tracks = new Set();
    const detector = (audio) => atTheEnd(Readable.from(audio).filter(({ track }) => tracks.add(track)));
    const options = { detector, audioTracks: [1], thresholdDb: 0 };
    const removed = await removeSilence({ ...options, input: createReadStream(input), output: path('out.mkv') });
    expect(removed).toMatchObject({ cutList: { keep: KEPT }, silenceCount: 1, route: 'copy' });
    expect((await detectSilence({ ...options, input })).cutList).toEqual(removed.cutList);
    expect([...tracks]).toEqual([1]);
  });

  test('says that the detector kept nothing', async () => {
    const job = removeSilence({ input, output: path('none.wav'), detector: says([Infinity, false]) });
    await expect(job).rejects.toMatchObject({
      code: 'ALL_SILENT',
      message: expect.stringContaining('detector keeps nothing'),
    });
  });

  test.each(['throws', 'hangs until aborted'])('leaves no process when it %s', async (fault) => {
    const [error, controller] = [new Error('no model'), new AbortController()];
    async function* detector(audio) {
      for await (const { endSeconds } of audio) {
        if (endSeconds < 3) yield { untilSeconds: endSeconds, keep: true };
        else if (fault === 'throws') throw error;
        else await new Promise(() => controller.abort(error));
      }
    }
    const job = removeSilence({ input, output: path('failed.wav'), detector, signal: controller.signal });
    await expect(job).rejects.toBe(error);
    expect(await ffmpegChildren()).toEqual([]);
  });
});

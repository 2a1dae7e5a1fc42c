import { createReadStream, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { deserialize, serialize } from 'node:v8';
import { createContext, runInContext } from 'node:vm';
import { Cutter } from '@hushcut/cut';
import { checkEdits } from '@hushcut/decide/internal';
import { toFlicks } from '@hushcut/timeline';
import fc from 'fast-check';
import { build } from 'vite';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { RATE_MODE } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { decide, detectSilence, measure, removeSilence, removeSilenceTogether } from '../src/index.js';
import { detectionSettings } from '../src/job/detection-settings.js';
import { decisionSource } from '../src/measure/decision-source.js';
import { Measurer } from '../src/measure/measurer.js';

const path = scratchFolder();

const thousandths = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((count) => count / 1000);
const span = fc
  .tuple(thousandths(0, 8), thousandths(0.01, 2))
  .map(([start, length]) => ({ start, end: start + length }));
const cutList = fc
  .uniqueArray(thousandths(0, 9), { minLength: 2, maxLength: 8 })
  .map((times) => times.sort((a, b) => a - b))
  .map((times) => ({
    version: 1,
    keep: times.flatMap((end, at) => (at % 2 ? { start: times[at - 1], end, speed: at === 3 ? 2 : 1 } : [])),
  }));
const settings = fc.record(
  {
    thresholdDb: fc.oneof(fc.integer({ min: -70, max: -20 }), thousandths(-70, -20)),
    minSilenceSeconds: thousandths(0, 1),
    minSoundSeconds: thousandths(0, 0.6),
    marginBeforeSeconds: thousandths(0, 0.4),
    marginAfterSeconds: thousandths(0, 0.4),
    keepPauseShare: thousandths(0, 1),
    keep: fc.array(span, { maxLength: 2 }),
    cut: fc.array(span, { maxLength: 2 }),
    silentSpeed: fc.constantFrom(1.5, 2, 7.3),
    invert: fc.boolean(),
    cutList: fc.option(cutList, { nil: undefined, freq: 2 }),
  },
  { requiredKeys: [] },
);

async function* peaks(audio) {
  for await (const { samples, endSeconds } of audio) {
    yield { untilSeconds: endSeconds, keep: samples.some((sample) => Math.abs(sample) > 0.01) };
  }
}

describe('the streaming pass and measure-then-decide give the same cut list', () => {
  const track = fc.record({
    sampleRate: fc.constantFrom(8000, 11_025, 22_050),
    /** Lengths in seconds, and amplitudes. */
    stretches: fc.array(fc.tuple(thousandths(0.005, 1.2), fc.constantFrom(0, 0, 20, 150, 9000)), {
      minLength: 4,
      size: 'small',
    }),
  });
  const picture = fc.record({
    frameRate: fc.constantFrom(
      { num: 30_000, den: 1001 },
      { num: 25, den: 1 },
      { num: 2, den: 1 },
      { num: 1733, den: 100 },
    ),
    firstSeconds: fc.constantFrom(0, 0, 0.37),
    /** In usual frames, and repeated: a constant rate, jitter, or stills. */
    steps: fc.array(fc.constantFrom(1, 1, 1, 1, 0.4, 0.93, 1.4, 1.6, 2, 31.5), { minLength: 1, maxLength: 7 }),
  });

  /** What an aligner would give. */
  function alignedItems(tracks, video, seconds) {
    const packets = [];
    const { num, den } = video?.frameRate ?? {};
    for (let at = 0, frames = 0; video && video.firstSeconds + (frames * den) / num < seconds - den / num; at++) {
      const time = video.firstSeconds + (frames * den) / num;
      packets.push({ time, streamIndex: 0, pts: toFlicks(time), keyframe: true, data: Buffer.alloc(6) });
      frames += video.steps[at % video.steps.length];
    }
    for (const [place, { sampleRate, stretches }] of tracks.entries()) {
      const samples = new Int16Array(seconds * sampleRate);
      for (let at = 0, index = 0; at < samples.length; index++) {
        const [length, amplitude] = stretches[index % stretches.length];
        samples.fill(amplitude, at);
        at += Math.round(length * sampleRate);
      }
      // A constant would be a DC offset.
      for (let at = 0; at < samples.length; at += 2) samples[at] *= -1;
      for (let pts = 0; pts < samples.length; pts += 1777) {
        const data = Buffer.from(samples.slice(pts, pts + 1777).buffer);
        packets.push({ time: pts / sampleRate, streamIndex: place + (video ? 1 : 0), pts, data });
      }
    }
    const streams = [
      ...(video
        ? [{ type: 'video', fourcc: 'I420', width: 2, height: 2, timeBase: { num: 1, den: toFlicks(1) } }]
        : []),
      ...tracks.map(({ sampleRate }) => ({ type: 'audio', fourcc: 'PSD\x10', sampleRate, channels: 1 })),
    ];
    packets.sort((a, b) => a.time - b.time);
    return [{ kind: 'header', streams }, ...packets.map((packet) => ({ kind: 'packet', ...packet }))];
  }

  test('over drawn sound, frame times and options', async () => {
    const seconds = 8;
    const cutCounts = [];
    const agree = async (tracks, video, drawn, detector) => {
      const options = { ...drawn, detector };
      const items = alignedItems(tracks, video, seconds);
      const videoTracks = video ? [{ codec: 'rawvideo', frameRate: video.frameRate }] : [];
      const listened = tracks.map((_, track) => ({ track, streamIndex: track + videoTracks.length }));
      const source = decisionSource(
        { settings: detectionSettings(options), zeroSeconds: 0, edits: checkEdits(options) },
        { listened },
      );
      const cutter = new Cutter({ videoTracks, mode: 'scan', ...source.cutting });
      await pipeline(Readable.from(items), source.stage, cutter.resume());

      const measurer = new Measurer({
        ...detectionSettings(options),
        listened,
        levelKinds: ['levels'],
        levelled: [],
        video: videoTracks[0],
      });
      await pipeline(Readable.from(items), measurer);
      const decided = decide(measurer.result(toFlicks(seconds)).measurements, options);
      expect(decided.cutList).toEqual(cutter.timeMap.toCutList());
      expect(decided.silenceCount).toBe(source.findings().silenceCount);
      cutCounts.push(decided.cutCount);
    };
    const tracks = fc.array(track, { minLength: 1, maxLength: 2 });
    const video = fc.option(picture, { nil: undefined });
    const detector = fc.constantFrom(undefined, undefined, peaks);
    await fc.assert(fc.asyncProperty(tracks, video, settings, detector, agree), { seed: 21, numRuns: 200 });
    expect(cutCounts.filter((count) => count > 1).length).toBeGreaterThan(80);
  });

  const jitter = ['-vf', "settb=1/90000,setpts='PTS+1100*sin(N)^2',select='not(between(t,2.5,4.1))'", RATE_MODE, 'vfr'];
  test.each(
    matrix([
      ['constant.mkv', { frameRate: '30000/1001', sampleRate: 22_050, floorDb: -58 }],
      ['variable.mp4', { outputArgs: [...jitter, '-enc_time_base:v', '1:90000', '-video_track_timescale', 90_000] }],
    ]),
  )('on %s', async (name, description) => {
    const { path: input } = await makeRecording(path(name), description);
    const measurements = deserialize(serialize(await measure({ input })));
    for (const [index, options] of [{}, ...fc.sample(settings, { seed: 21, numRuns: 3 })].entries()) {
      const streamed = await detectSilence({ input, ...options });
      const { cutList, cutCount, outputSeconds, silenceCount } = streamed;
      expect(decide(measurements, options)).toMatchObject({ cutList, cutCount, outputSeconds, silenceCount });
      if (index === 0) expect(cutCount).toBe(4);
    }
    const written = await removeSilence({ input, output: path(`cut-${name}`), thresholdDb: 'auto' });
    expect(written).toMatchObject(decide(measurements, { thresholdDb: 'auto' }));
  });
});

describe('decide', () => {
  const talk = once(() => measure({ input: TALK_PATH, voice: true }));

  test('goes by the voice that was measured, or by the levels of the same read', async () => {
    const input = TALK_PATH;
    expect(decide(await talk()).cutList).toEqual((await detectSilence({ input, voice: true })).cutList);
    expect(decide(await talk(), { voice: false }).cutList).toEqual((await detectSilence({ input })).cutList);
  });

  test('says what was not measured', async () => {
    const levels = await measure({ input: createReadStream((await makeRecording(path('piped.mkv'))).path) });
    expect(decide(levels).cutCount).toBe(4);
    expect(() => decide(levels, { voice: true })).toThrow(/Measure with voice: true/);
    expect(() => decide(levels, { motion: true })).toThrow(/Measure with motion: true/);
    expect(() => decide(levels, { audioTracks: [1] })).toThrow(/audioTracks: 'all'/);
    expect(() => decide(levels, { thresholdDb: 3 })).toThrow(/from -200 to 0/);
    expect(() => decide({})).toThrow(/needs measurements/);
  });

  test('takes at most 2 MB an hour', async () => {
    const measurements = await talk();
    const hours = decide(measurements).inputSeconds / 3600;
    expect(serialize(measurements).length / hours).toBeLessThan(2e6);
  });

  test("runs with nothing of Node's", async () => {
    const [{ output }] = await build({
      configFile: false,
      logLevel: 'silent',
      resolve: { tsconfigPaths: true },
      build: { write: false, lib: { entry: 'packages/core/src/pure.ts', formats: ['iife'], name: 'hushcut' } },
    });
    expect(output[0].moduleIds.filter((id) => /node:|browser-external|execa|voice/.test(id))).toEqual([]);
    const page = createContext({ measurements: await talk(), TextDecoder });
    const found = runInContext(`${output[0].code}; JSON.stringify(hushcut.decide(measurements))`, page);
    expect(JSON.parse(found)).toEqual(decide(await talk()));
  });
});

longTest("a file's last silence, and a later file's first, are cut inside a pause that all share", async () => {
  const make = async (name, seconds, sound) => (await makeRecording(path(name), { video: [], seconds, sound })).path;
  const inputs = await Promise.all([make('ends.wav', 2.4, [[0, 2]]), make('goes-on.wav', 7, [[6, 7]])]);
  const files = inputs.map((input) => ({ input, output: `${input}.flac` }));
  const [ends, goesOn] = await removeSilenceTogether({ files });
  expect(ends.cutList.keep).toEqual([{ start: 0, end: 2.1 }]);
  expect(goesOn.cutList.keep).toEqual([...ends.cutList.keep, { start: 5.9, end: 7 }]);

  const measured = await Promise.all(
    [...inputs, await make('late.wav', 1, [[0.4, 1]])].map((input) => measure({ input })),
  );
  const recordings = measured.map((measurements) => ({ measurements }));
  expect(decide(recordings.slice(0, 2)).map(({ cutList }) => cutList)).toEqual([ends.cutList, goesOn.cutList]);
  const [, late] = decide([recordings[1], { ...recordings[2], offsetSeconds: 3 }]);
  expect(late.cutList.keep).toEqual([{ start: 0.3, end: 1 }]);
  const [, gentle] = decide(recordings.slice(0, 2), { keepPauseShare: 0.5 });
  expect(gentle.cutList.keep).toEqual([...ends.cutList.keep, { start: 5.9 - (5.9 - 2.1) / 2, end: 7 }]);
});

describe('with chapters, subtitles and loudness', () => {
  const lecture = once(async () => {
    const { path: plain } = await makeRecording(path('plain.mkv'), { floorDb: -60 });
    writeFileSync(path('words.srt'), '1\n00:00:01,000 --> 00:00:02,000\nHello\n');
    writeFileSync(path('chapters.txt'), ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=8\ntitle=All\n');
    const inputs = [plain, path('words.srt'), path('chapters.txt')].flatMap((file) => ['-i', file]);
    await ffmpeg([...inputs, '-map', 0, '-map', 1, '-map_chapters', 2, '-c', 'copy', path('lecture.mkv')]);
    return path('lecture.mkv');
  });

  /** Counts the commands that decode an input's sound, and the runs of a detector. */
  function counter(input) {
    const counts = { reads: 0, detections: 0 };
    const onMessage = ({ text }) => {
      if (text.includes(input) && /pcm_\w+le.* -f nut/.test(text)) counts.reads++;
    };
    const detector = (audio) => {
      counts.detections++;
      return peaks(audio);
    };
    return { counts, onMessage, detector };
  }

  test('the sound is read twice and a detector runs once, with motion too', async () => {
    const input = await lecture();
    const { counts, ...hooks } = counter(input);
    await removeSilence({ input, output: path('all.mkv'), loudnessLufs: -6, motion: true, ...hooks });
    expect(counts).toEqual({ reads: 2, detections: 1 });
  });

  longTest('each of several files is read twice for an automatic threshold', async () => {
    const input = await lecture();
    const { counts, onMessage } = counter(input);
    const files = [input, path('plain.mkv')].map((input) => ({ input, output: `${input}.mkv` }));
    await removeSilenceTogether({ files, thresholdDb: 'auto', loudnessLufs: -16, onMessage });
    expect(counts.reads).toBe(2);
  });
});

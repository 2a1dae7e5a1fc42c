import { Readable } from 'node:stream';
import { toFlicks } from '@hushcut/timeline';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Aligner, Cutter, OUTPUT_ORIGIN_SECONDS } from '../src/index.js';

const RATE = 8000;
const FRAME = toFlicks(1 / 25);
const AUDIO = { type: 'audio', fourcc: 'PSD\x20', timeBase: { num: 1, den: RATE }, sampleRate: RATE, channels: 1 };
const VIDEO = { type: 'video', fourcc: 'VP90', timeBase: { num: 1, den: 25 }, width: 2, height: 2 };
const TRACK = { codec: 'vp9', frameRate: { num: 25, den: 1 } };

/** Each sample is its own number plus one, and each frame's payload is its number. */
const sound = (streamIndex, pts, count, first = pts) => ({
  ...{ kind: 'packet', streamIndex, pts, keyframe: true },
  data: Buffer.from(Int32Array.from({ length: count }, (_, i) => first + i + 1).buffer),
});
const frame = (pts, keyframe) => ({ kind: 'packet', streamIndex: 0, pts, keyframe, data: Buffer.of(pts) });
const decision = (seconds, speed) => ({ kind: 'decision', untilFlicks: toFlicks(seconds), speed });

function samplesOf(items, streamIndex) {
  const pcm = Buffer.concat(items.filter((item) => item.streamIndex === streamIndex).map(({ data }) => data));
  return Array.from({ length: pcm.length / 4 }, (_, i) => pcm.readInt32LE(4 * i));
}

const align = (streams, packets) =>
  Readable.from([{ kind: 'header', streams }, ...packets])
    .pipe(new Aligner({ videoTracks: [TRACK] }))
    .toArray();

async function cut(frameCount, groupFrames, decisions) {
  const packets = Array.from({ length: frameCount }, (_, n) => [
    frame(n, n % groupFrames === 0),
    sound(1, n * 320, 320),
  ]);
  const [header, ...aligned] = await align([VIDEO, AUDIO], packets.flat());
  const items = await Readable.from([header, ...decisions, ...aligned])
    .pipe(new Cutter({ videoTracks: [TRACK], mode: 'encode' }))
    .toArray();
  const video = items.filter(({ streamIndex }) => streamIndex === 0);
  return { video, shown: video.filter(({ pts }) => pts % 2 === 0), samples: samplesOf(items, 1) };
}

test('every kept frame sits over its own sound, wherever the cuts fall', async () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1, maxLength: 20 });
  const property = fc.asyncProperty(lengths, fc.integer({ min: 1, max: 30 }), async (milliseconds, groupFrames) => {
    let endMs = 0;
    const spans = milliseconds.map((length, index) => {
      endMs += length;
      return { startMs: endMs - length, endMs, speed: (index + 1) % 2 };
    });
    const decisions = [...spans.map((span) => decision(span.endMs / 1000, span.speed)), decision(Infinity, 0)];
    const { video, shown, samples } = await cut(100, groupFrames, decisions);

    const isKept = (n) => spans.some((span) => span.speed && span.startMs < (n + 1) * 40 && span.endMs > n * 40);
    const kept = [...Array(100).keys()].filter(isKept);
    expect(shown.map(({ data }) => data[0])).toEqual(kept);
    expect(shown.map(({ pts }) => pts - toFlicks(OUTPUT_ORIGIN_SECONDS))).toEqual(kept.map((_, i) => i * FRAME));
    expect(samples.length).toBe(kept.length * 320);
    expect(kept.map((_, i) => samples[i * 320 + 160])).toEqual(kept.map((n) => n * 320 + 161));
    // A decoder gets each group from its keyframe up to its last kept frame, and nothing else.
    const isNeeded = (n) => kept.some((k) => k >= n && k < n - (n % groupFrames) + groupFrames);
    expect(video.map(({ data }) => data[0])).toEqual([...Array(100).keys()].filter(isNeeded));
  });
  await fc.assert(property, { seed: 7, numRuns: 40 });
});

test('fades touch three milliseconds on each side of a join, and neither end of the output', async () => {
  const decisions = [decision(0.4, 0), decision(0.8, 1), decision(1.2, 0), decision(1.6, 1), decision(Infinity, 0)];
  const { samples } = await cut(50, 10, decisions);
  const changed = samples.flatMap((sample, i) => (sample === (i < 3200 ? 3200 : 6400) + i + 1 ? [] : [i]));
  expect(changed).toEqual(Array.from({ length: 48 }, (_, i) => 3200 - 24 + i));
  // The two sides are 3,200 apart, and the way from one to the other has no step.
  const steps = changed.map((i) => Math.abs(samples[i + 1] - samples[i]));
  expect(Math.max(...steps)).toBeLessThan((2 * 3200) / 24);
});

test('keeping nothing is an error, not an empty file', async () => {
  await expect(cut(10, 5, [decision(Infinity, 0)])).rejects.toMatchObject({ code: 'NOTHING_KEPT' });
});

test('a hole in the timestamps becomes silence, an overlap is trimmed, and jitter is ignored', async () => {
  const run = (start, count) => Array.from({ length: count }, (_, i) => sound(0, start + i * 400, 400));
  const jittery = sound(0, 4040, 400, 4000);
  const items = await align([AUDIO], [...run(0, 10), jittery, ...run(4400, 9), ...run(9000, 10), ...run(12_800, 10)]);
  const expected = Array.from({ length: 16_800 }, (_, i) => (i >= 8000 && i < 9000 ? 0 : i + 1));
  expect(samplesOf(items, 0)).toEqual(expected);
});

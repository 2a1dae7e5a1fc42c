import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { fromFloats, toFloats } from '@hushcut/pcm';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness as measureFile } from '../../../test/support/microphones.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';
import { LimiterStream, LoudnessStream, levelLoudness, measureLoudness } from '../src/index.js';

const path = scratchFolder();
const FORMAT = { sampleRate: 48_000, channels: 2, format: 's24le' } as const;
const RAW = ['-f', 's24le', '-ar', 48_000, '-ac', 2];
const { stdout: talk } = await ffmpeg(['-i', TALK_PATH, '-t', 6, ...RAW, '-']);

const split = (data, size) =>
  Readable.from(
    Array.from({ length: Math.ceil(data.length / size) }, (_, at) => data.subarray(at * size).subarray(0, size)),
  );

async function judge(input) {
  await ffmpeg([...RAW, '-i', '-', '-c', 'copy', path('judged.nut')], { input });
  return measureFile(path('judged.nut'));
}

test('measures a Buffer as ffmpeg does, and a stream alike', async () => {
  const loudness = measureLoudness(talk, FORMAT);
  const { lufs, peakDb } = await judge(talk);
  expect(Math.abs(loudness.integratedLufs - lufs)).toBeLessThan(0.1);
  expect(Math.abs(loudness.truePeakDb - peakDb)).toBeLessThan(0.1);
  const stream = new LoudnessStream(FORMAT);
  expect((await buffer(split(talk, 1001).pipe(stream))).equals(talk)).toBe(true);
  expect(stream.loudness).toEqual(loudness);
});

test('finds a peak between samples, even among the last', () => {
  // A quarter of the rate, sampled 45° off its crests and faded in and out: its samples stay 3 dB under its peak.
  const burst = (at) => 0.5 * Math.sin((Math.PI * at) / 2 + Math.PI / 4) * Math.sin((Math.PI * at) / 29) ** 2;
  const samples = Float32Array.from({ length: 8029 }, (_, at) => (at < 8000 ? 0 : burst(at - 8000)));
  const { truePeakDb } = measureLoudness(fromFloats(samples, {}), { sampleRate: 48_000, channels: 1 });
  expect(truePeakDb).toBeCloseTo(-6, 1);
});

test('levels a Buffer', async () => {
  const { data } = levelLoudness(talk, { ...FORMAT, loudnessLufs: -11 });
  const { lufs, peakDb } = await judge(data);
  expect(data.length).toBe(talk.length);
  expect(Math.abs(lufs + 11)).toBeLessThanOrEqual(0.5);
  expect(peakDb).toBeLessThanOrEqual(-1);
});

test('a limiter holds a ceiling, and leaves each sample in its place', async () => {
  const limit = (options) => buffer(split(talk, 1001).pipe(new LimiterStream({ ...FORMAT, ...options })));
  const quieter = toFloats(await limit({ gainDb: -20 }), FORMAT);
  expect(toFloats(talk, FORMAT).every((sample, at) => Math.abs(sample / 10 - quieter[at]) < 1e-6)).toBe(true);
  const louder = await limit({ gainDb: 20, ceilingDb: -6 });
  expect(louder.length).toBe(talk.length);
  expect(Math.abs((await judge(louder)).peakDb + 6)).toBeLessThanOrEqual(0.2);
});

test('takes no sound, and refuses bad options', () => {
  const none = Buffer.alloc(0);
  expect(measureLoudness(none, FORMAT)).toEqual({ integratedLufs: Number.NaN, truePeakDb: -Infinity });
  expect(levelLoudness(none, { ...FORMAT, loudnessLufs: -16 })).toMatchObject({ gainDb: 0, data: none });
  expect(() => levelLoudness(talk, FORMAT)).toThrow(/loudnessLufs must be from -60 to -5/);
  expect(() => new LimiterStream({ ...FORMAT, ceilingDb: 1 })).toThrow(/ceilingDb must be/);
});

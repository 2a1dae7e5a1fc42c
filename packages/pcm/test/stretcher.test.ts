import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { SpeedStream } from '../src/index.js';

const sampleRate = 8000;

test.each([0.5, 1.25, 3])(
  'at %s, a tone keeps its pitch, its level and its place, and the length is exact',
  async (speed) => {
    const tone = Int16Array.from({ length: 60 * sampleRate }, (_, at) =>
      at < 57 * sampleRate ? 0 : 10_000 * Math.sin((2 * Math.PI * 190 * at) / sampleRate),
    );
    const bytes = Buffer.from(tone.buffer);
    const chunks = Array.from({ length: Math.ceil(bytes.length / 999) }, (_, at) =>
      bytes.subarray(999 * at, 999 * (at + 1)),
    );
    const output = await buffer(Readable.from(chunks).pipe(new SpeedStream({ sampleRate, channels: 1, speed })));
    const samples = new Int16Array(Uint8Array.from(output).buffer);
    expect(samples.length).toBe(Math.round(tone.length / speed));
    const onset = samples.findIndex((sample) => Math.abs(sample) > 5000);
    expect(Math.abs(onset / sampleRate - 57 / speed)).toBeLessThan(0.04);
    const steady = samples.subarray(onset + 1000, onset + 5000);
    expect(Math.abs(steady.filter((sample, at) => sample >= 0 && steady[at - 1] < 0).length - 95)).toBeLessThanOrEqual(
      1,
    );
    expect(Math.sqrt(steady.reduce((sum, sample) => sum + sample ** 2, 0) / steady.length) / 7071).toBeCloseTo(1, 1);
  },
);

test('a speed out of range is refused', () => {
  expect(() => new SpeedStream({ sampleRate, channels: 1, speed: 0 })).toThrow(/speed must be/);
});

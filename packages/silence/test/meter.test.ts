import { LevelMeter } from '@hushcut/silence';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makePcm, split } from './pcm.js';

function measureAll(options, chunks) {
  const meter = new LevelMeter(options);
  return [...chunks.flatMap((chunk) => meter.measure(chunk)), ...meter.finish()];
}

/** A square wave at half the sample rate. */
const square = (sample, height) => (sample % 2 ? height : -height);

test.each([
  ['digital silence', 2, () => 0, -Infinity],
  ['a DC offset', 2, () => -328, -Infinity],
  ['full scale', 2, (sample) => square(sample, 32767), 0],
  ['a sound on a DC offset', 1, (sample) => 9000 + square(sample, 328), -39.99],
  ['a half-scale sine', 1, (sample) => Math.round(16384 * Math.sin((sample * Math.PI) / 24)), -9.03],
  ['opposite-phase stereo', 2, (sample, channel) => square(sample + channel, 16384), -6.02],
  ['a voice on the right only', 2, (sample, channel) => square(sample, channel * 16384), -6.02],
  ['a voice on the last of five channels', 5, (sample, channel) => square(sample, channel === 4 ? 16384 : 1), -6.02],
])('measures %s by its loudest channel', (_, channels, valueAt, db) => {
  expect(measureAll({ sampleRate: 48000, channels }, [makePcm(480, channels, valueAt)])).toEqual([
    { startSample: 0, endSample: 480, db: expect.closeTo(db, 2) },
  ]);
});

test('keeps windows on the 10 ms grid at 22,050 Hz, and ends with the partial one', () => {
  const levels = measureAll({ sampleRate: 22050, channels: 1 }, [makePcm(22060, 1, (sample) => square(sample, 16384))]);
  expect(levels.slice(0, 5).map((level) => level.startSample)).toEqual([0, 220, 441, 661, 882]);
  expect(levels.slice(100)).toEqual([{ startSample: 22050, endSample: 22060, db: expect.closeTo(-6.02, 2) }]);
});

test('gives no level for less than one sample of every channel', () => {
  expect(measureAll({ sampleRate: 8000, channels: 2 }, [new Uint8Array(0), new Uint8Array(3)])).toEqual([]);
});

test('lets the caller reuse a buffer that ended inside a sample', () => {
  const meter = new LevelMeter({ sampleRate: 200, channels: 1 });
  const buffer = Buffer.of(0x01, 0x80, 0xff);
  meter.measure(buffer);
  expect(meter.measure(buffer.fill(0x7f))).toEqual([{ startSample: 0, endSample: 2, db: expect.closeTo(0, 3) }]);
});

test('measures mains hum in full, at any phase', () => {
  const hum = makePcm(8000, 1, (sample) => Math.round(16384 * Math.sin((2 * Math.PI * 50 * sample) / 8000 + 0.2)));
  const [, ...levels] = measureAll({ sampleRate: 8000, channels: 1 }, [hum]);
  expect(levels.map(({ db }) => db)).toEqual(Array(99).fill(expect.closeTo(-9.03, 1)));
});

test('agrees with the RMS about the offset that two windows share, however the bytes are split and aligned', () => {
  const property = fc.property(
    fc.integer({ min: 100, max: 5000 }),
    fc.integer({ min: 1, max: 7 }),
    fc.int16Array({ maxLength: 600, size: 'max' }),
    fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }),
    (sampleRate, channels, values, sizes) => {
      const samples = Math.floor(values.length / channels);
      const startOf = (window) => Math.min(samples, Math.floor((window * sampleRate) / 100));
      const expected = [];
      const average = (all) => all.reduce((sum, value) => sum + value, 0) / all.length;
      const valuesOf = (window, channel) =>
        Array.from(values.subarray(startOf(window) * channels, startOf(window + 1) * channels)).filter(
          (_, at) => at % channels === channel,
        );
      for (let window = 0; startOf(window) < samples; window++) {
        const powers = Array.from({ length: channels }, (_, channel) => {
          const means = [window, Math.max(0, window - 1)].map((each) => average(valuesOf(each, channel)));
          const [, offset] = [0, ...means].sort((a, b) => a - b);
          return average(valuesOf(window, channel).map((value) => ((value - offset) / 32768) ** 2));
        });
        const db = expect.closeTo(10 * Math.log10(Math.max(...powers)), 6);
        expected.push({ startSample: startOf(window), endSample: startOf(window + 1), db });
      }
      const pcm = makePcm(samples, channels, (sample, channel) => values[sample * channels + channel]);
      const unaligned = Buffer.concat([Buffer.of(0), pcm]).subarray(1);
      expect(measureAll({ sampleRate, channels }, split(unaligned, sizes))).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1 });
});

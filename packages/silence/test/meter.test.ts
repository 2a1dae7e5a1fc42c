import { LevelMeter } from '@hushcut/silence';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makePcm, split } from './pcm.js';

function measureAll(options, chunks) {
  const meter = new LevelMeter(options);
  return [...chunks.flatMap((chunk) => meter.measure(chunk)), ...meter.finish()];
}

test.each([
  ['digital silence', 2, () => 0, -Infinity],
  ['full scale', 2, () => -32768, 0],
  ['a half-scale sine', 1, (sample) => Math.round(16384 * Math.sin((sample * Math.PI) / 24)), -9.03],
  ['opposite-phase stereo', 2, (_, channel) => (channel ? 16384 : -16384), -6.02],
  ['a voice on the right only', 2, (_, channel) => channel * 16384, -6.02],
  ['a voice on the last of five channels', 5, (_, channel) => (channel === 4 ? 16384 : 1), -6.02],
])('measures %s by its loudest channel', (_, channels, valueAt, db) => {
  expect(measureAll({ sampleRate: 48000, channels }, [makePcm(480, channels, valueAt)])).toEqual([
    { startSample: 0, endSample: 480, db: expect.closeTo(db, 2) },
  ]);
});

test('keeps windows on the 10 ms grid at 22,050 Hz, and ends with the partial one', () => {
  const levels = measureAll({ sampleRate: 22050, channels: 1 }, [makePcm(22060, 1, () => 16384)]);
  expect(levels.slice(0, 5).map((level) => level.startSample)).toEqual([0, 220, 441, 661, 882]);
  expect(levels.slice(100)).toEqual([{ startSample: 22050, endSample: 22060, db: expect.closeTo(-6.02, 2) }]);
});

test('gives no level for less than one sample of every channel', () => {
  expect(measureAll({ sampleRate: 8000, channels: 2 }, [new Uint8Array(0), new Uint8Array(3)])).toEqual([]);
});

test('lets the caller reuse a buffer that ended inside a sample', () => {
  const meter = new LevelMeter({ sampleRate: 100, channels: 1 });
  const buffer = Buffer.of(0);
  meter.measure(buffer);
  expect(meter.measure(buffer.fill(0x80))).toEqual([{ startSample: 0, endSample: 1, db: 0 }]);
});

test('agrees with the definition of RMS, however the bytes are split and aligned', () => {
  const property = fc.property(
    fc.integer({ min: 100, max: 5000 }),
    fc.integer({ min: 1, max: 7 }),
    fc.int16Array({ maxLength: 600, size: 'max' }),
    fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }),
    (sampleRate, channels, values, sizes) => {
      const samples = Math.floor(values.length / channels);
      const startOf = (window) => Math.min(samples, Math.floor((window * sampleRate) / 100));
      const expected = [];
      for (let window = 0; startOf(window) < samples; window++) {
        const [startSample, endSample] = [startOf(window), startOf(window + 1)];
        const powers = Array(channels).fill(0);
        for (let index = startSample * channels; index < endSample * channels; index++) {
          powers[index % channels] += (values[index] / 32768) ** 2 / (endSample - startSample);
        }
        expected.push({ startSample, endSample, db: expect.closeTo(20 * Math.log10(Math.max(...powers) ** 0.5), 6) });
      }
      const pcm = makePcm(samples, channels, (sample, channel) => values[sample * channels + channel]);
      const unaligned = Buffer.concat([Buffer.of(0), pcm]).subarray(1);
      expect(measureAll({ sampleRate, channels }, split(unaligned, sizes))).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1 });
});

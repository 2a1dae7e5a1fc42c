import { AutoThreshold, LevelMeter, SilenceDetector, SilenceTracker } from '@hushcut/silence';
import { describe, expect, test } from 'vitest';
import { noise } from '../../../test/support/sound.js';
import { makePcm, split } from './pcm.js';

const RATE = 8000;
const sine = (hz, seconds) => Math.SQRT2 * Math.sin(2 * Math.PI * hz * seconds);
const gain = (db) => 10 ** (db / 20);
const hiss = (seconds) => Math.sqrt(3) * noise(Math.round(seconds * RATE));
const record = (seconds, valueAt) => makePcm(seconds * RATE, 1, (sample) => Math.round(32768 * valueAt(sample / RATE)));
const measure = (pcm) => new LevelMeter({ sampleRate: RATE, channels: 1, highPass: true }).measure(pcm);

function learn(levels) {
  const auto = new AutoThreshold();
  for (const { db } of levels) auto.add(db);
  return auto;
}

function silences(levels, thresholdDb) {
  const tracker = new SilenceTracker({ sampleRate: RATE, thresholdDb });
  return [...tracker.advance(levels), ...tracker.finish()].filter(({ type }) => type === 'end');
}

test.each([50, 60, 150, 1000])('the high-pass filter has the Butterworth response at %i Hz, whatever the DC', (hz) => {
  const levels = measure(record(2, (time) => 0.3 + gain(-20) * sine(hz, time))).slice(100);
  const power = levels.reduce((sum, { db }) => sum + 10 ** (db / 10), 0) / levels.length;
  expect(10 * Math.log10(power)).toBeCloseTo(-20 - 10 * Math.log10(1 + (150 / hz) ** 4), 1);
});

test('filtered levels do not depend on how the bytes are split, and DC alone is digital silence', () => {
  const pcm = makePcm(
    RATE,
    2,
    (sample, channel) => 900 * channel + (sample >= 800 && sample < 1600 ? Math.round(5000 * noise(sample)) : 0),
  );
  const [whole, pieces] = [[pcm], split(pcm, [1, 7, 333])].map((chunks) => {
    const meter = new LevelMeter({ sampleRate: RATE, channels: 2, highPass: true });
    return chunks.flatMap((chunk) => meter.measure(chunk));
  });
  expect(pieces).toEqual(whole);
  expect([whole[0].db, whole.at(-1).db]).toEqual([-Infinity, -Infinity]);
});

test.each([0.05, 0.5, 0.95])('measures noise and sound when %f of the time is sound', (share) => {
  const auto = learn(
    measure(record(40, (time) => gain(-45) * hiss(time) + (time < 40 * share ? gain(-20) * sine(500, time) : 0))),
  );
  expect(Math.abs(auto.noiseFloorDb - -45)).toBeLessThan(1);
  expect(Math.abs(auto.speechDb - -20)).toBeLessThan(1);
  expect(auto.thresholdDb).toBeGreaterThan(-43);
  expect(auto.thresholdDb).toBeLessThan(-30);
});

test('gives finite figures for digital silence, and none for no input', () => {
  expect(learn(measure(Buffer.alloc(2 * RATE)))).toMatchObject({ noiseFloorDb: -120, speechDb: undefined });
  expect(learn([])).toMatchObject({ thresholdDb: -80, noiseFloorDb: undefined, speechDb: undefined });
});

describe.each([-12, -25, -35])('music at %i dB', (db) => {
  const note = (index) => 220 * 2 ** ([0, 4, 7, 12, 9, 5, 2][index % 7] / 12);
  const chord = (time) =>
    [0, 1, 2].reduce((sum, index) => sum + sine(note(Math.floor(time / 2) + index), time), 0) / 1.8;

  test.each([
    ['held chords', chord],
    ['a slow swell', (time) => chord(time) * (0.6 + 0.4 * Math.sin(time))],
    ['a crescendo', (time) => chord(time) * gain(time / 2 - 15)],
    ['a softer verse', (time) => chord(time) * gain(time % 15 < 6 ? -9 : 0)],
    ['plucked notes', (time) => sine(note(Math.floor(time / 1.5)), time) * gain(-10 * (time % 1.5))],
    ['drums over a pad', (time) => 0.4 * chord(time) + hiss(time) * gain(-80 * (time % 0.5))],
  ])('is left whole: %s', (_name, valueAt) => {
    const levels = measure(record(30, (time) => gain(db) * valueAt(time)));
    expect(silences(levels, learn(levels).thresholdDb)).toEqual([]);
    expect(silences(levels, 'auto')).toEqual([]);
  });
});

test('a detector keeps noise until it has heard sound to compare it with, and then finds the pauses', async () => {
  const isSound = (time) => time % 4 >= 2;
  const detector = new SilenceDetector({ sampleRate: RATE, channels: 1, thresholdDb: 'auto' });
  detector.end(record(12, (time) => 0.1 + gain(-40) * hiss(time) + (isSound(time) ? gain(-15) * sine(500, time) : 0)));
  const found = (await detector.toArray()).filter(({ type }) => type === 'end');
  expect(found.map(({ startSample, endSample }) => [startSample / RATE, endSample / RATE])).toEqual([
    [expect.closeTo(4, 1), 6],
    [expect.closeTo(8, 1), 10],
  ]);
});

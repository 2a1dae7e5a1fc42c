import { expect, test } from 'vitest';
import { noise } from '../../../test/support/sound.js';
import { PitchTracker } from '../src/detector/pitch.js';
import { TimbreMeter } from '../src/detector/timbre.js';
import { NetworkState, spectraOf } from '../src/network.js';

const sine = (hz, at) => Math.sin((2 * Math.PI * hz * at) / 16_000);
/** Three windows of the sound that `sampleAt(at, windowIndex)` gives. */
const windows = (sampleAt) =>
  [0, 1, 2].map((index) => Float32Array.from({ length: 512 }, (_, at) => sampleAt(512 * index + at, index)));

function timbreOf(sampleAt) {
  const meter = new TimbreMeter();
  const state = new NetworkState();
  return windows(sampleAt).map((samples) => meter.measure(samples, spectraOf(samples, state)))[2];
}

function pitchOf(sampleAt) {
  const tracker = new PitchTracker();
  return windows(sampleAt).map((samples) => tracker.follow(samples))[2];
}

test('a held note keeps its partials, and a gliding one does not', () => {
  expect(timbreOf((at) => sine(600, at)).sameness).toBeGreaterThan(0.9);
  expect(timbreOf((at, index) => sine(600 + 90 * index, at)).sameness).toBeLessThan(0.2);
});

test('a stroke has a crest, and hiss has none', () => {
  expect(timbreOf((at) => noise(at) * Math.exp(-(at % 512) / 100)).crestDb).toBeGreaterThan(5);
  expect(timbreOf((at) => noise(at)).crestDb).toBeLessThan(0.5);
});

test('finds that a tenth of the energy lies under 2.5 kHz', () => {
  expect(timbreOf((at) => sine(1000, at) + 3 * sine(4000, at)).lowShare).toBeCloseTo(0.1, 2);
});

test.each([90, 233, 880])('finds a pitch of %i Hz, though its second partial is the louder', (hz) => {
  expect(pitchOf((at) => sine(hz, at) + 1.2 * sine(2 * hz, at) + 0.6 * sine(3 * hz, at)) / hz).toBeCloseTo(1, 1);
});

test.each([
  ['hiss', (at) => noise(at)],
  ['mains hum', (at) => sine(50, at)],
  ['a whistle', (at) => sine(1900, at)],
  ['digital silence', () => 0],
])('%s has no pitch that a voice could sing', (_, sampleAt) => {
  expect(pitchOf(sampleAt)).toBeUndefined();
});

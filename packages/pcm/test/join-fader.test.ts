import { expect, test } from 'vitest';
import { noise } from '../../../test/support/sound.js';
import { checkFormat, fromFloats, toFloats } from '../src/index.js';
import { JoinFader } from '../src/internal.js';

const RATE = 48_000;
const LAYOUT = checkFormat({ sampleRate: RATE, channels: 1, format: 'f32le' });
const SPAN = 960;

const span = (sampleAt, length = SPAN) => Float32Array.from({ length }, (_, at) => sampleAt(at));
const sine = (hertz, phase, level) => span((at) => level * Math.sin(phase + (2 * Math.PI * hertz * at) / RATE));
const peakOf = (samples) => Math.max(...samples.map(Math.abs));

function joined(spans) {
  const fader = new JoinFader(LAYOUT);
  const chunks = spans.flatMap((samples) => [...fader.join(), ...fader.add([fromFloats(samples, LAYOUT)])]);
  return toFloats(Buffer.concat([...chunks, ...fader.finish()]), LAYOUT);
}

test('noise keeps its power through a join, in every millisecond', () => {
  const count = 200;
  const samples = joined(Array.from({ length: count + 1 }, (_, seed) => span((at) => 0.1 * noise(at, seed))));
  for (let offset = -192; offset < 192; offset += 48) {
    let power = 0;
    for (let join = 1; join <= count; join++) {
      for (const value of samples.subarray(join * SPAN + offset).subarray(0, 48)) power += value ** 2 / 48 / count;
    }
    expect(Math.abs(10 * Math.log10(power / (0.01 / 3)))).toBeLessThan(0.3);
  }
});

test('sides that are alike do not swell', () => {
  const tone = sine(1000, 0, 0.5);
  const error = joined([tone, tone]).map((value, at) => value - tone[at % SPAN]);
  expect(peakOf(error)).toBeLessThan(1e-5);
});

test('sound at full scale does not clip', () => {
  const samples = joined(Array.from({ length: 40 }, (_, index) => sine(90 + 37 * index, index, 0.999)));
  expect(peakOf(samples)).toBeLessThanOrEqual(1);
});

test('a hum that is joined at any phase has no step', () => {
  const samples = joined(Array.from({ length: 40 }, (_, index) => sine(60, index ** 2, 0.1)));
  const steps = samples.subarray(1).map((value, at) => value - samples[at]);
  // Left alone, a join would step by up to 0.2.
  expect(peakOf(steps)).toBeLessThan(0.004);
});

test('spans shorter than the fade keep their lengths', () => {
  const lengths = [1, 500, 0, 1, 2, 143, 144, 145, 289, 3];
  const samples = joined(lengths.map((length) => span(() => 0.25, length)));
  expect(samples.length).toBe(1228);
  expect(peakOf(samples.map((value) => value - 0.25))).toBeLessThan(1e-6);
});

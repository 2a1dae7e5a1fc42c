import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { concat } from '@hushcut/pcm/internal';
import { expect, test } from 'vitest';
import { Denoiser, DenoiseStream } from '../src/index.js';

const RATE = 16_000;
const sine = (hz, seconds) => Math.sin(2 * Math.PI * hz * seconds);
const make = (seconds, at, rate = RATE) =>
  Float32Array.from({ length: seconds * rate }, (_, index) => at(index / rate));
const sum = (first, second) => first.map((sample, at) => sample + second[at]);
const energy = (samples) => samples.reduce((total, sample) => total + sample * sample, 0);
const db = (samples, reference) => 10 * Math.log10(energy(samples) / energy(reference));
const errorDb = (samples, wanted) =>
  db(
    sum(
      samples,
      wanted.map((sample) => -sample),
    ),
    wanted,
  );
const part = (samples, from, to) => samples.subarray(from * RATE, to * RATE);
const pair = (left, right) =>
  Float32Array.from({ length: 2 * left.length }, (_, at) => (at % 2 ? right : left)[at >> 1]);
const channelOf = (samples, channel) => samples.filter((_, at) => at % 2 === channel);

function hiss(seconds, height, seed = 1) {
  return make(seconds, () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return height * (seed / 2 ** 31 - 1);
  });
}

/** A note in the second half of each second. */
function tune(seconds) {
  const envelope = Math.max(0, -sine(1, seconds)) ** 0.5;
  const hz = [233, 311, 277, 415][Math.floor(seconds) % 4];
  return 0.1 * envelope * (sine(hz, seconds) + sine(2 * hz, seconds) / 2 + sine(7 * hz, seconds) / 4);
}

function clean(samples, options = {}) {
  const denoiser = new Denoiser({ sampleRate: RATE, channels: 1, ...options });
  return concat(Float32Array, [...denoiser.add(samples), ...denoiser.finish()]);
}

test.each([8000, 22_050, 48_000, 96_000])('gives each sample back in its place at %i Hz', (sampleRate) => {
  const sound = make(1.93, (seconds) => tune(seconds) * (1 + sine(0.4 * sampleRate, seconds)), sampleRate);
  const cleaned = clean(sound, { sampleRate });
  expect(cleaned.length).toBe(sound.length);
  expect(errorDb(cleaned, sound)).toBeLessThan(-30);
});

test.each([0, 1, 160, 1600, 1601])('gives back all of %i samples, and silence as silence', (length) => {
  const cleaned = clean(new Float32Array(length));
  expect(cleaned.length).toBe(length);
  expect(energy(cleaned)).toBeLessThan(1e-20);
});

test.each([50, 60, 49.88, 60.07])('finds hum at %f Hz, and takes it from under the sound too', (hz) => {
  const sound = make(4, tune);
  const hum = make(4, (seconds) => 0.03 * (sine(hz, seconds) + sine(2 * hz, seconds) + sine(5 * hz, seconds)));
  expect(errorDb(clean(sum(sound, hum), { strength: 0 }), sound)).toBeLessThan(-22);
});

test('takes out rumble and an offset', () => {
  const sound = make(3, tune);
  const rumble = make(3, (seconds) => 0.1 + 0.1 * sine(22, seconds));
  expect(errorDb(part(clean(sum(sound, rumble), { strength: 0 }), 0.5, 2.5), part(sound, 0.5, 2.5))).toBeLessThan(-25);
});

test.each([
  [0, 0],
  [0.3, -9],
  [0.4, -12],
])('at a strength of %s turns hiss by %i dB', (strength, wantedDb) => {
  const noise = hiss(4, 0.01);
  expect(Math.abs(db(clean(noise, { strength }), noise) - wantedDb)).toBeLessThan(1.5);
});

test('follows noise that begins after digital silence', () => {
  const noise = hiss(6, 0.01).fill(0, 0, RATE);
  expect(db(part(clean(noise), 4, 6), part(noise, 4, 6))).toBeLessThan(-12);
});

test('turns down clicks, which no steady floor holds', () => {
  const clicks = hiss(4, 0.3).map((sample, at) => sample * (Math.exp(-(at % 3000) / 60) + 0.003));
  expect(db(part(clean(clicks), 1, 4), part(clicks, 1, 4))).toBeLessThan(-6);
});

test('keeps a faint tune, and turns down the noise around it', () => {
  const sound = make(4, tune).map((sample) => sample / 10);
  const noisy = sum(sound, hiss(4, 0.005));
  expect(errorDb(clean(noisy), sound)).toBeLessThan(errorDb(noisy, sound) - 6);
  expect(db(clean(noisy), sound)).toBeGreaterThan(-1);
});

test('keeps a stereo image', () => {
  const left = sum(make(2, tune), hiss(2, 0.01));
  const cleaned = clean(
    pair(
      left,
      left.map((sample) => sample / 4),
    ),
    { channels: 2 },
  );
  expect(
    errorDb(
      channelOf(cleaned, 1).map((sample) => 4 * sample),
      channelOf(cleaned, 0),
    ),
  ).toBeLessThan(-80);
});

test('cleans each microphone as if it were alone', () => {
  const microphones = [sum(make(2, tune), hiss(2, 0.01)), hiss(2, 0.02, 2)];
  const cleaned = clean(pair(...microphones), { channels: 2, areMicrophones: true });
  for (const [channel, samples] of microphones.entries())
    expect(errorDb(channelOf(cleaned, channel), clean(samples))).toBe(-Infinity);
});

test('gives the same from a stream that is split anywhere, and gets over samples that are no numbers', async () => {
  const sound = sum(make(2, tune), hiss(2, 0.01)).fill(0, 100, 102);
  const bytes = Buffer.from(sound.with(100, Number.NaN).with(101, Infinity).buffer);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 777) }, (_, at) =>
    bytes.subarray(777 * at, 777 * (at + 1)),
  );
  const stream = Readable.from(chunks).pipe(new DenoiseStream({ sampleRate: RATE, channels: 1, format: 'f32le' }));
  expect((await buffer(stream)).equals(Buffer.from(clean(sound).buffer))).toBe(true);
});

test('refuses a strength over 1', () => {
  expect(() => clean(new Float32Array(0), { strength: 2 })).toThrow('strength must be from 0 to 1');
});

import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { VoiceMeter } from '@hushcut/voice';
import { expect, test } from 'vitest';
import { once } from '../../../test/support/once.js';
import { noise } from '../../../test/support/sound.js';
import { spokenWords } from '../../../test/support/spoken-words.js';
import { EvenStream, measureLoudness } from '../src/index.js';

const RATE = 16_000;
const FORMAT = { sampleRate: RATE, channels: 1, format: 'f32le' };
const PART = 9 * RATE;
const words = once(() => spokenWords(RATE));
const bytesOf = (samples) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
const lufsOf = (samples) => measureLoudness(bytesOf(samples), FORMAT).integratedLufs;

/** Parts are functions of a sample's number, 9 s each. Gives the change in LU of each, and the samples. */
async function even(parts, options = {}) {
  const input = Float32Array.from(
    { length: parts.length * PART },
    (_, at) => parts[Math.floor(at / PART)](at % PART) + 0.0005 * noise(at),
  );
  const stream = new EvenStream({ ...FORMAT, voice: new VoiceMeter(FORMAT), ...options });
  const output = new Float32Array(new Uint8Array(await buffer(Readable.from([bytesOf(input)]).pipe(stream))).buffer);
  const partOf = (samples, at) => samples.subarray(at * PART, (at + 1) * PART);
  return { input, output, changes: parts.map((_, at) => lufsOf(partOf(output, at)) - lufsOf(partOf(input, at))) };
}

const speaking = async (...gains) => {
  const samples = await words();
  return gains.map((gain) => (at) => gain * (samples[at] ?? 0));
};

test('brings back a speaker who leans 14 dB away, and leaves the noise of a pause as it is', async () => {
  const { input, output, changes } = await even(await speaking(1, 0.2, 1));
  expect(output.length).toBe(input.length);
  expect(changes.map((lu, at) => Math.abs(lu - [0, 14, 0][at]) < 2)).toEqual([true, true, true]);
  const pause = (samples) => bytesOf(samples.subarray(16.5 * RATE, 17.5 * RATE));
  expect(pause(output).equals(pause(input))).toBe(true);
});

test('told the loudness of the speech, it also lifts a faint start, and lowers what is too loud', async () => {
  const { changes } = await even(await speaking(0.1, 1.5), { speechLufs: lufsOf(await words()) - 6 });
  expect(changes.map((lu, at) => Math.abs(lu - [14, -9.5][at]) < 2)).toEqual([true, true]);
});

test('does not pull up music, or what it is told is bleed', async () => {
  const tune = (at) =>
    0.03 * Math.exp(-(at % 4000) / 2000) * Math.sin(at * 0.1 * (1 + (Math.floor(at / 4000) % 5) / 4));
  const { changes } = await even([...(await speaking(1, 0.2)), tune], {
    isBleed: (seconds) => seconds > 8.5 && seconds < 17,
  });
  expect(changes.slice(1)).toEqual([0, 0]);
});

test('refuses to start without a voice meter', () => {
  expect(() => new EvenStream(FORMAT)).toThrow(/voice must be a VoiceMeter/);
});

import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { speaker } from '../../../test/support/microphones.js';
import { noise } from '../../../test/support/sound.js';
import { BleedStream } from '../src/index.js';

const RATE = 8000;
const COUNT = 12 * RATE + 77;
const between = (seed, ...spans) => speaker(seed, (time) => spans.some(([start, end]) => time >= start && time < end));
const host = between(1, [0.5, 4]);
const guest = between(2, [5, 8]);

/** Each microphone is a list of `[speaker, gain]`. Gives the change in dB of one of them over a span. */
async function hold(microphones, chunkBytes = 4001) {
  const input = Float32Array.from({ length: 2 * COUNT }, (_, at) =>
    microphones[at % 2].reduce((sum, [voice, gain]) => sum + gain * voice(at >> 1), 0.0002 * noise(at, 9)),
  );
  const bytes = Buffer.from(input.buffer);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, at) =>
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  );
  const stream = new BleedStream({ sampleRate: RATE, channels: 2, format: 'f32le' });
  const output = new Float32Array(new Uint8Array(await buffer(Readable.from(chunks).pipe(stream))).buffer);
  const energy = (samples, channel, start, end) =>
    samples.subarray(2 * start * RATE, 2 * end * RATE).reduce((sum, x, at) => sum + (at % 2 === channel) * x * x, 0);
  return { input, output, changeDb: (...span) => 10 * Math.log10(energy(output, ...span) / energy(input, ...span)) };
}

const inOneRoom = (first, second, gain = 1) => [
  [
    [first, 1],
    [second, 0.18],
  ],
  [
    [first, 0.18 * gain],
    [second, gain],
  ],
];

test('holds each microphone down while only the other speaks, and leaves its speaker and the room tone as they are', async () => {
  const { input, output, changeDb } = await hold(inOneRoom(host, guest));
  expect(output.length).toBe(input.length);
  expect(Math.max(changeDb(1, 0, 4.5), changeDb(0, 4.5, 9))).toBeLessThan(-20);
  expect([changeDb(0, 0.5, 4), changeDb(1, 5, 8), changeDb(0, 8.25, 12), changeDb(1, 4.25, 5)]).toEqual([0, 0, 0, 0]);
});

test('gives the same samples however the bytes are split', async () => {
  const [small, whole] = await Promise.all([4001, 1e7].map((bytes) => hold(inOneRoom(host, guest), bytes)));
  expect(Buffer.from(small.output.buffer).equals(Buffer.from(whole.output.buffer))).toBe(true);
});

test('two who speak at once are both heard, from the first syllable', async () => {
  const { changeDb } = await hold(inOneRoom(between(1, [0.5, 9]), guest));
  expect(changeDb(1, 0.5, 4.5)).toBeLessThan(-20);
  for (const span of [
    [1, 5, 5.25],
    [1, 5, 8],
    [0, 5, 8],
  ])
    expect(changeDb(...span)).toBeCloseTo(0, 1);
});

test.each([0.1, 10])('with a gain of %s on one microphone, no speaker is turned down on their own', async (gain) => {
  const { changeDb } = await hold(inOneRoom(host, guest, gain));
  expect([changeDb(0, 0.5, 4), changeDb(1, 5, 8)]).toEqual([0, 0]);
  expect(gain < 1 ? changeDb(1, 0, 4.5) : changeDb(0, 4.5, 9)).toBeLessThan(-15);
});

test('a third person who is faint on both stays on both', async () => {
  const third = between(3, [5, 9]);
  const { changeDb } = await hold(inOneRoom(host, () => 0).map((heard) => [...heard, [third, 0.15]]));
  expect([changeDb(0, 5, 9), changeDb(1, 5, 9)]).toEqual([0, 0]);
});

test('leaves the ends of a call untouched, though one is faint and speaks under the other', async () => {
  const { input, output } = await hold([[[between(1, [0.5, 11]), 1]], [[between(2, [2, 9]), 0.05]]]);
  expect(Buffer.from(output.buffer).equals(Buffer.from(input.buffer))).toBe(true);
});

import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { removeSilence } from '@hushcut/core';
import { fromFloats, toFloats } from '@hushcut/pcm';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';
import { SilenceRemover } from '../src/index.js';

const path = scratchFolder();
const MONO = { sampleRate: 8000, channels: 1 };

function remove(data, options, size = 4099) {
  const chunks = Array.from({ length: Math.ceil(data.length / size) }, (_, at) =>
    data.subarray(at * size).subarray(0, size),
  );
  return buffer(Readable.from(chunks).pipe(new SilenceRemover(options)));
}

const tone = (seconds, amplitude = 0.5) =>
  fromFloats(
    Float32Array.from({ length: seconds * 8000 }, (_, at) => amplitude * Math.sin(at / 3)),
    {},
  );

test.each([
  ['by default', { sampleRate: 48_000, channels: 2, format: 's16le' }, 0, {}],
  ['of quiet speech', { sampleRate: 22_050, channels: 1, format: 's24le' }, -36, {}],
  [
    'with every setting',
    { sampleRate: 44_100, channels: 1, format: 'f32le' },
    0,
    {
      thresholdDb: -35,
      minSilenceSeconds: 0.2,
      minSoundSeconds: 0.1,
      marginBeforeSeconds: 0.033,
      marginAfterSeconds: 0.0571,
      keepPauseShare: 0.3,
    },
  ],
])('keeps the same samples as removeSilence %s', async (name, pcm, gainDb, settings) => {
  const [input, output] = [path(`${name}.wav`), path(`${name} cut.wav`)];
  const shape = ['-af', `volume=${gainDb}dB`, '-ar', pcm.sampleRate, '-ac', pcm.channels, '-c:a', `pcm_${pcm.format}`];
  await ffmpeg(['-i', TALK_PATH, ...shape, input]);
  await removeSilence({ input, output, ...settings });
  const [whole, cut] = await Promise.all(
    [input, output].map(async (file) => (await ffmpeg(['-i', file, '-f', pcm.format, '-'])).stdout),
  );
  const removed = await remove(whole, { ...pcm, ...settings });
  expect(cut.length).toBeLessThan(0.9 * whole.length);
  expect(removed.length).toBe(cut.length);
  expect(removed.equals(cut)).toBe(true);
});

test.each([undefined, -40, 'auto'])('gives the same however the bytes are split, at %s dB', async (thresholdDb) => {
  const { stdout } = await ffmpeg(['-i', TALK_PATH, '-t', 8, '-ar', 8000, '-ac', 1, '-f', 's16le', '-']);
  const [small, large] = await Promise.all([7, 1e6].map((size) => remove(stdout, { ...MONO, thresholdDb }, size)));
  expect(small.length).toBeLessThan(stdout.length);
  expect(small.equals(large)).toBe(true);
});

test('does not click where it joins a hum', async () => {
  const data = Buffer.concat([tone(1), tone(2.0013, 0.1), tone(1)]);
  const samples = toFloats(await remove(data, { ...MONO, thresholdDb: -15 }), {});
  expect(samples.length / 8000).toBeCloseTo(2.2, 1);
  // The join lies one margin after the first tone.
  const steepest = (from, to) =>
    Math.max(...samples.subarray(from, to).map((x, at) => Math.abs(x - samples[from + at - 1])));
  expect(steepest(8760, 8840)).toBeLessThan(1.2 * steepest(8200, 8700));
});

test('gives the sound on both sides of a long pause before its input ends', async () => {
  const remover = new SilenceRemover(MONO);
  let seconds = 0;
  remover.on('data', ({ length }) => {
    seconds += length / 16_000;
  });
  for (const data of [tone(1), Buffer.alloc(16_000 * 100), tone(1)]) remover.write(data);
  await setImmediate();
  expect(seconds).toBeCloseTo(2.2, 1);
});

test('gives nothing for nothing or for silence, and refuses a bad option', async () => {
  for (const length of [0, 1, 16_000]) expect(await remove(Buffer.alloc(length), MONO)).toHaveLength(0);
  for (const change of [{ marginAfterSeconds: -1 }, { thresholdDb: 3 }, { keepPauseShare: 25 }, { format: 'u8' }]) {
    expect(() => new SilenceRemover({ ...MONO, ...change })).toThrow(`${Object.keys(change)[0]} must be`);
  }
});

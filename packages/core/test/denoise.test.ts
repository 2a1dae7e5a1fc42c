import { createReadStream } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { removeSilence } from '../src/index.js';

const path = scratchFolder();
const WHOLE = { cutList: { version: 1, keep: [{ start: 0, end: 5 }] } };

/** Hum and hiss throughout, and a note from 3 to 4 s. */
const noisy = once(async () => {
  const sound = '0.03*sin(2*PI*150*t)+0.01*(random(0)-0.5)+0.2*between(t,3,4)*sin(2*PI*415*t)';
  await ffmpeg(['-f', 'lavfi', '-i', `aevalsrc='${sound}':s=16000:d=5`, path('noisy.wav')]);
  return path('noisy.wav');
});
const lufsOf = async (file, span) => (await measureLoudness(file, { filter: `atrim=${span},aresample=48000` })).lufs;
const changeOf = async (file, span) => (await lufsOf(file, span)) - (await lufsOf(await noisy(), span));

test('takes the noise out of a stream, and leaves the sound', async () => {
  const output = path('piped.wav');
  await removeSilence({ input: createReadStream(await noisy()), output, denoise: true, ...WHOLE });
  expect(await changeOf(output, '0:2.5')).toBeLessThan(-24);
  expect(Math.abs(await changeOf(output, '3:4'))).toBeLessThan(0.5);
});

test('a strength of 0 takes the hum and leaves the hiss', async () => {
  const output = path('hum.wav');
  await removeSilence({ input: await noisy(), output, denoise: 0, ...WHOLE });
  const change = await changeOf(output, '0:2.5');
  expect(change).toBeLessThan(-12);
  expect(change).toBeGreaterThan(-18);
});

test('meets the loudness after denoising', async () => {
  const output = path('loud.wav');
  await removeSilence({ input: await noisy(), output, denoise: true, loudnessLufs: -20, ...WHOLE });
  expect(Math.abs((await lufsOf(output, '0:5')) + 20)).toBeLessThan(0.5);
});

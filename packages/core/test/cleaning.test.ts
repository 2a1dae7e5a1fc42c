import { createReadStream } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { measureLoudness, record } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { ROUTES, removeOnRoute } from '../../../test/support/routes.js';
import { spokenWords } from '../../../test/support/spoken-words.js';
import { removeSilence, removeSilenceTogether } from '../src/index.js';

const path = scratchFolder();
const PART = 8 * 8000;
const words = once(() => spokenWords(8000));
const WHOLE = { cutList: { version: 1, keep: [{ start: 0, end: 24 }] } };

/** The same words in each part of 8 s, at these gains. */
async function microphone(name, ...gains) {
  const samples = await words();
  const voice = (at) => gains[Math.floor(at / PART)] * (samples[at % PART] ?? 0);
  return record(path(name), [[voice, 0.5]], { seconds: 8 * gains.length, args: ['-ar', 16_000, '-sample_fmt', 's16'] });
}
const lufsOf = async (file, part) =>
  (await measureLoudness(file, { filter: `atrim=${8 * part}:${8 * part + 8},aresample=48000` })).lufs;
const gapOf = async (file, part, other) => (await lufsOf(file, part)) - (await lufsOf(file, other));
const leaning = once(() => microphone('leaning.flac', 0.2, 1, 0.2));
const camera = once(() =>
  makeRecording(path('camera.mov'), {
    seconds: 8,
    frameRate: 10,
    sound: [
      [0.53, 1.5],
      [6.03, 7],
    ],
  }),
);
const pair = once(() => Promise.all([microphone('host.wav', 1, 0.18, 0.2), microphone('guest.wav', 0.18, 1, 0.036)]));

test('evens a file, even at its start, and then meets the loudness', async () => {
  const output = path('even.flac');
  await removeSilence({ input: await leaning(), output, even: true, loudnessLufs: -20, ...WHOLE });
  expect(Math.abs(await gapOf(output, 1, 0))).toBeLessThan(3);
  expect(Math.abs((await measureLoudness(output, { filter: 'aresample=48000' })).lufs + 20)).toBeLessThan(0.5);
  expect((await ffprobe(output)).streams[0].sample_fmt).toBe('s16');
});

test('evening moves no cut, and its sound is not copied', async () => {
  const input = path('leaning.mp3');
  await ffmpeg(['-i', await leaning(), '-ar', 44_100, input]);
  const plain = await removeSilence({ input, output: path('plain.mp3') });
  const even = await removeSilence({ input, output: path('even.mp3'), even: true });
  expect([plain.copiedAudioTracks, even.copiedAudioTracks, even.cutList]).toEqual([1, 0, plain.cutList]);
});

test('evens a stream', async () => {
  const output = path('piped.wav');
  await removeSilence({ input: createReadStream(await leaning()), output, even: true, ...WHOLE });
  expect(Math.abs(await gapOf(output, 1, 2))).toBeLessThan(3);
});

test('a mix holds bleed down, unless it is to be kept', async () => {
  const input = { mix: (await pair()).map((file) => ({ input: file })) };
  await removeSilence({ input, output: path('held.wav'), ...WHOLE });
  await removeSilence({ input, output: path('kept.wav'), keepBleed: true, ...WHOLE });
  const ownLufs = await lufsOf(path('host.wav'), 0);
  // The copy adds 20 log(1.18) dB, and 15 dB less of it would add 0.27 dB.
  expect((await lufsOf(path('kept.wav'), 0)) - ownLufs).toBeCloseTo(1.44, 0);
  expect(Math.abs((await lufsOf(path('held.wav'), 0)) - ownLufs)).toBeLessThan(0.27);
});

test('of files that are cut together, it evens each speaker and does not pull up their bleed', async () => {
  const files = (await pair()).map((input, at) => ({ input, output: path(`together-${at}.wav`) }));
  await removeSilenceTogether({ files, even: true, ...WHOLE });
  expect(Math.abs(await gapOf(files[0].output, 0, 2))).toBeLessThan(3);
  for (const [at, { input, output }] of files.entries())
    expect((await lufsOf(output, 1 - at)) - (await lufsOf(input, 1 - at))).toBeLessThan(1);
});

test.each(ROUTES)('sound that waits to be evened stays with its picture, on the %s route', async (route) => {
  const { path: input } = await camera();
  const output = path(`${route}.mov`);
  await removeOnRoute(route, { input, output, even: true });
  const { video, audio } = await inspect(output);
  expect(video[0].numbers).toEqual([4, 59].flatMap((first) => Array.from({ length: 12 }, (_, at) => first + at)));
  expect(audio[0].onsets).toEqual([0.13, 1.33].map((seconds) => expect.closeTo(seconds, 2)));
});

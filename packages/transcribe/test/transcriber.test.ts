// The engine's answers come from a script, by way of the cache. test/system/transcribe.test.ts runs the real one.
import { Readable } from 'node:stream';
import { Transcriber } from '@hushcut/transcribe';
import { beforeAll, expect, test } from 'vitest';
import { noise } from '../../../test/support/sound.js';
import { spokenWords, TALK_PATH } from '../../../test/support/spoken-words.js';

const RATE = 16_000;
const SAID = 'Welcome to a very short talk.';
let sentence = new Float32Array();
const silence = (seconds) => new Float32Array(seconds * RATE);
const joined = (...parts) => new Float32Array(Buffer.concat(parts.map(({ buffer }) => Buffer.from(buffer))).buffer);
const textOf = (words) => words.map(({ text }) => text).join(' ');

/** `answer` gives the engine's text, or its text, language and end, for a request. */
async function hear(samples, answer, options = {}) {
  const requests = [];
  const read = async (key) => {
    const request = JSON.parse(key).find((part) => typeof part === 'object');
    const [text, language = 'en', t1Ms = 30_000] = [answer(requests.push(request))].flat();
    return JSON.stringify({ language, segments: [{ text, t0Ms: 0, t1Ms }] });
  };
  const format = { sampleRate: RATE, channels: 1, format: 'f32le' };
  const transcriber = new Transcriber({ ...format, model: TALK_PATH, cache: { read }, ...options });
  const bytes = Buffer.from(samples.buffer);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 9999) }, (_, at) =>
    bytes.subarray(9999 * at, 9999 * (at + 1)),
  );
  return { words: await Readable.from(chunks).pipe(transcriber).toArray(), requests, language: transcriber.language };
}

beforeAll(async () => {
  sentence = await spokenWords(RATE, 3);
});

test("puts words on the recording's clock, and hears two sentences a minute apart in one window", async () => {
  const { words, requests } = await hear(joined(silence(40), sentence, silence(60), sentence), () => `${SAID} ${SAID}`);
  const isLoud = (sample) => Math.abs(sample) > 0.01;
  const edges = [sentence.findIndex(isLoud) / RATE, sentence.findLastIndex(isLoud) / RATE];
  expect(textOf(words)).toBe(`${SAID} ${SAID}`);
  expect([words[0].startSeconds, words[5].endSeconds, words[6].startSeconds, words[11].endSeconds]).toEqual(
    [40, 103].flatMap((start) => edges.map((seconds) => expect.closeTo(start + seconds, 1))),
  );
  expect(requests).toHaveLength(1);
});

test('never shows the engine silence, noise or a tune', async () => {
  const hiss = silence(10).map((_, at) => 0.2 * noise(at, 1));
  const tune = silence(10).map((_, at) => 0.3 * Math.sin(at * 0.17 * 2 ** ((Math.floor(at / 6000) % 5) / 6)));
  expect(await hear(joined(silence(10), hiss, tune), () => 'Thanks for watching!')).toEqual({
    words: [],
    requests: [],
  });
});

test.each([
  ['notes on sounds', `[Music] ♪ ${SAID} (applause)`],
  ['a loop', SAID + ` ${SAID}`.repeat(9)],
  ['a hesitation that cannot be heard, as a word would be cut in its place', SAID.replace(' ', ' um, ')],
])('leaves out %s', async (_, text) => {
  expect(textOf((await hear(sentence, () => text)).words)).toBe(SAID);
});

test('keeps no word of an answer that is far too short for the sound', async () => {
  expect((await hear(joined(...Array(8).fill(sentence)), () => 'Ha.')).words).toEqual([]);
});

test('goes on where the engine stopped early', async () => {
  const { words } = await hear(joined(sentence, sentence, sentence), () => [SAID, 'en', 3000]);
  expect(textOf(words)).toBe([SAID, SAID, SAID].join(' '));
  expect([0, 6, 12].map((at) => Math.floor(words[at].startSeconds / 3))).toEqual([0, 1, 2]);
});

test('hears stereo whose channels cancel', async () => {
  const stereo = Float32Array.from({ length: 2 * sentence.length }, (_, at) => sentence[at >> 1] * (at % 2 ? -1 : 1));
  expect(textOf((await hear(stereo, () => SAID, { channels: 2 })).words)).toBe(SAID);
});

test('finds the language of each window, and asks again rather than keep what followed a foreign prompt', async () => {
  const { requests } = await hear(joined(...Array(15).fill(sentence)), (count) => [SAID, count === 1 ? 'en' : 'ja']);
  expect(requests).toEqual([...Array(2).fill({ prompt: expect.stringMatching(/^Um/) }), { language: 'ja' }]);
});

test('takes a language by its name, and refuses what is none', async () => {
  const { requests, language } = await hear(sentence, () => [SAID, 'de'], { language: 'German' });
  expect([requests, language]).toEqual([[{ language: 'de', prompt: expect.stringMatching(/^Ähm/) }], 'de']);
  await expect(hear(sentence, () => SAID, { language: 'Elvish' })).rejects.toThrow('"Elvish" is no language');
});

test('divides a script without spaces into words', async () => {
  const { words } = await hear(sentence, () => ['今日は天気がいいですね。', 'ja'], { language: 'ja' });
  expect(words.map(({ text }) => text).join('')).toBe('今日は天気がいいですね。');
  expect(words.map(({ text }) => text)).toContain('天気');
});

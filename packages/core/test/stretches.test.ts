import { createReadStream, createWriteStream, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { BlockMeter, concatBlocks } from '@hushcut/loudness/internal';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { checkFormat, fromFloats } from '@hushcut/pcm';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { noise } from '../../../test/support/sound.js';
import { spokenWords, TALK_PATH } from '../../../test/support/spoken-words.js';
import { longTest } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence } from '../src/index.js';
import { LOUDNESS } from '../src/measure/stretch/loudness.js';
import { Stretches } from '../src/measure/stretch/stretches.js';
import { VOICE } from '../src/measure/stretch/voice.js';

const path = scratchFolder();
const RATE = 8000;

/** For each worker thread that a test has started, its end. */
let exits = [];
const onWorker = (worker) => exits.push(new Promise((resolve) => worker.once('exit', resolve)));
process.on('worker', onWorker);
afterAll(() => process.off('worker', onWorker));
beforeEach(() => {
  exits = [];
});

/** Long enough for two workers. */
const talk = once(async () => {
  await ffmpeg(['-i', TALK_PATH, '-ac', 1, '-ar', RATE, path('once.wav')]);
  await ffmpeg(['-stream_loop', 20, '-i', path('once.wav'), '-t', 205, '-c', 'pcm_s16le', path('talk.nut')]);
  return path('talk.nut');
});

async function inStretches(method, format, pcm, partBytes) {
  const stretches = new Stretches(method, format);
  for (let at = 0; at < pcm.length; at += partBytes) await stretches.add(pcm.subarray(at, at + partBytes));
  await stretches.finish();
  return stretches.results;
}

test('the cuts and the sound are the same with 1, 2 and 8 threads, and no worker is left', async () => {
  const job = { input: await talk(), voice: true, loudnessLufs: -16 };
  const runs = [];
  for (const threads of [1, 2, 8]) {
    const { cutList } = await removeSilence({ ...job, threads, output: path(`${threads}.wav`) });
    const workerCount = (await Promise.all(exits.splice(0))).length;
    runs.push({ cutList, workerCount, sound: readFileSync(path(`${threads}.wav`)) });
  }
  expect(runs.map(({ workerCount }) => workerCount)).toEqual([0, 1, 2]);
  expect(runs[0].cutList.keep.length).toBeGreaterThan(20);
  for (const { cutList, sound } of runs)
    expect([cutList, sound.equals(runs[0].sound)]).toEqual([runs[0].cutList, true]);
  const { log } = await ffmpeg([
    '-v',
    'info',
    '-i',
    path('8.wav'),
    '-af',
    'ebur128=framelog=verbose',
    '-f',
    'null',
    '-',
  ]);
  expect(Number([...log.matchAll(/I: +(\S+) LUFS/g)].at(-1)[1])).toBeCloseTo(-16, 0);
});

longTest('a pipe, which starts no worker, has the cuts of a file that is detected or cut', async () => {
  const job = { input: await talk(), voice: true, threads: 8 };
  const { cutList } = await detectSilence({ ...job, input: createReadStream(job.input) });
  expect(exits).toEqual([]);
  expect((await detectSilence(job)).cutList.keep).toEqual(cutList.keep);
  expect((await removeSilence({ ...job, output: path('cut.wav') })).cutList.keep).toEqual(cutList.keep);
  expect(exits).toHaveLength(4);
});

test('a stream gives its sound long before a stretch is whole', async () => {
  const input = new PassThrough();
  const output = new PassThrough();
  const rawAudio = { sampleRate: RATE, channels: 1 };
  const job = removeSilence({ input, output, format: 'wav', rawAudio, voice: true, threads: 8 });
  input.write(fromFloats(await spokenWords(RATE, 20), {}));
  let bytes = 0;
  await new Promise((resolve) =>
    output.on('data', ({ length }) => {
      bytes += length;
      if (bytes > 4 * RATE) resolve();
    }),
  );
  input.end();
  await job;
  expect(exits).toEqual([]);
});

test('a short file starts no worker', async () => {
  await detectSilence({ input: TALK_PATH, voice: true, threads: 8 });
  expect(exits).toEqual([]);
});

test('a job that is aborted ends its workers', async () => {
  const abort = new AbortController();
  process.once('worker', () => abort.abort());
  const job = detectSilence({ input: await talk(), voice: true, threads: 8, signal: abort.signal });
  await expect(job).rejects.toMatchObject({ name: 'AbortError' });
  expect((await Promise.all(exits)).length).toBeGreaterThan(0);
});

/** Writes two tracks of `input`, of which the second is stored after the first from `seconds` on. */
async function withLateTrack(input, seconds, output) {
  await ffmpeg(['-y', '-i', input, '-map', 0, '-map', 0, '-c', 'copy', path('two.nut')]);
  const items = await createReadStream(path('two.nut')).pipe(new NutDemuxer()).toArray();
  const isLate = ({ streamIndex, pts }) => Number(streamIndex === 1 && pts > seconds * RATE);
  items.sort((a, b) => isLate(a) - isLate(b));
  await pipeline(items, new NutMuxer(), createWriteStream(output));
}

test('a pass without workers does not start over at sound that is out of order', async () => {
  await ffmpeg(['-f', 'lavfi', '-i', `anullsrc=r=${RATE}:cl=mono`, '-t', 90, '-c', 'pcm_s16le', path('mute.nut')]);
  await withLateTrack(path('mute.nut'), 1, path('mute-late.nut'));
  const texts = [];
  const onMessage = ({ text }) => texts.push(text);
  const job = removeSilence({ input: path('mute-late.nut'), output: path('none.nut'), audioTracks: 'all', onMessage });
  await expect(job).rejects.toMatchObject({
    code: 'INPUT_UNREADABLE',
    message: expect.stringContaining('runs backward'),
  });
  expect(texts.filter((text) => text.startsWith('starting over'))).toEqual([]);
});

longTest('a file that breaks off at damage keeps what the workers had under way', async () => {
  await withLateTrack(await talk(), 120, path('late.nut'));
  const salvage = async (threads) => {
    const job = removeSilence({ input: path('late.nut'), output: path(`late${threads}.nut`), voice: true, threads });
    const error = await job.catch((error) => error);
    expect(error).toMatchObject({ code: 'INPUT_DAMAGED', message: expect.stringContaining('runs backward') });
    return Number((await ffprobe(path(`late${threads}.nut`))).format.duration);
  };
  expect(await salvage(8)).toBeCloseTo(await salvage(1), -1);
  expect(exits.length).toBeGreaterThan(0);
});

test.each([32, 32.001, 35])('%d s have one moment for every 10 ms, however they are split', async (seconds) => {
  const format = checkFormat({ sampleRate: 2205, channels: 1 });
  const pcm = fromFloats(
    Float32Array.from({ length: seconds * 2205 }, (_, at) => 0.1 * noise(at)),
    format,
  );
  const moments = await inStretches(VOICE, format, pcm, 2 * 2205);
  expect(moments).toHaveLength(Math.ceil(seconds * 100));
  expect(moments.every(({ endSeconds }, at) => Math.abs(endSeconds - Math.min(seconds, (at + 1) / 100)) < 0.001)).toBe(
    true,
  );
  expect(await inStretches(VOICE, format, pcm, 2 * 997)).toEqual(moments);
});

test('loudness in stretches is that of one unbroken meter', async () => {
  const format = checkFormat({ sampleRate: RATE, channels: 1 });
  const samples = Float32Array.from({ length: 70 * RATE }, (_, at) => noise(at) * Math.sin(at / 900) ** 4);
  const pcm = fromFloats(samples, format);
  const whole = new BlockMeter(format, undefined);
  whole.add(pcm);
  const parts = await inStretches(LOUDNESS, format, pcm, 3000);
  expect(parts).toHaveLength(3);
  expect(concatBlocks(parts)).toEqual(whole.finish());
});

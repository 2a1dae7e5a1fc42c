import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';
import { planBatch, runBatch, runBatchOnRedis, runTogether } from '../src/index.js';

const at = scratchFolder();
const secondsOf = async (name) => Number((await ffprobe(at(name))).format.duration);
function put(name, source?) {
  mkdirSync(dirname(at(name)), { recursive: true });
  if (source) copyFileSync(at(source), at(name));
  else writeFileSync(at(name), 'not media');
}
const plan = (input, outDir, extension?) => planBatch({ inputs: [at(input)], outDir: at(outDir), extension });
const outcomes = (results) => results.map((result) => result.code ?? result.status);

beforeAll(async () => {
  const sound = [
    [0, 1],
    [2, 3],
  ];
  await makeRecording(at('pause.mkv'), { seconds: 3, sound });
  await makeRecording(at('loud.wav'), { seconds: 1, sound: [[0, 1]], video: [] });
});

test('mirrors the tree, without hidden files, other files, loops or the output folder', async () => {
  for (const name of ['A.MP4', 'sub/b.wmv', '.c.mp4', '.git/d.mp4', 'notes.txt', 'out/sub/e.mp4']) put(`tree/${name}`);
  symlinkSync(at('tree'), at('tree/sub/loop'));
  symlinkSync(at('tree/out/sub'), at('tree/alias'));
  symlinkSync(at('tree/out'), at('link'));
  const names = async (extension?) =>
    (await plan('tree', 'link', extension)).map(({ output }) => relative(at('link'), output));
  expect(await names()).toEqual(['A.MP4', 'sub/b.mp4']);
  expect(await names('.mp3')).toEqual(['A.mp3', 'sub/b.mp3']);
  await expect(names('txt')).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test.each(['A.wmv', 'a.damaged.mp4'])('refuses a.mp4 beside %s', async (name) => {
  put(`${name}-in/a.mp4`);
  put(`${name}-in/${name}`);
  const files = await plan(`${name}-in`, 'never');
  for (const run of [runBatch, runTogether]) await expect(run(files)).rejects.toThrow(/would share the output/);
  expect(existsSync(at('never'))).toBe(false);
});

test('no way to run a batch replaces one of its documents', async () => {
  put('listed/cuts.wav');
  const files = ['cuts', 'other'].map((name) => ({ input: at('loud.wav'), output: at(`listed/${name}.wav`) }));
  const options = { documents: [at('listed/cuts.wav')], overwrite: true };
  expect(outcomes(await runBatch(files, options))).toEqual(['OUTPUT_IS_INPUT', 'done']);
  expect(outcomes(await runTogether(files.toReversed(), options))).toEqual(['OUTPUT_IS_INPUT', 'OUTPUT_IS_INPUT']);
  // No URL, so that nothing is connected to even if the check fails.
  const queued = runBatchOnRedis(files, { ...options, redisUrl: '', root: at('listed') });
  await expect(queued).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  expect(readFileSync(at('listed/cuts.wav'), 'utf8')).toBe('not media');
});

test('an output that exists without all its sidecars fails, and names the one that is missing', async () => {
  put('half/talk.wav', 'loud.wav');
  put('half/talk.srt');
  const files = [{ input: at('loud.wav'), output: at('half/talk.wav') }];
  const options = { words: { captions: '.srt', chaptersOut: '.txt' } };
  expect(await runBatch(files, options)).toMatchObject([
    { code: 'OUTPUT_EXISTS', message: expect.stringContaining('but not talk.txt') },
  ]);
  put('half/talk.txt');
  expect(outcomes(await runBatch(files, options))).toEqual(['skipped']);
});

test('refuses an output that is an input under another name', async () => {
  put('same/a.mp4');
  symlinkSync(at('same'), at('same-link'));
  await expect(plan('same', 'same-link')).rejects.toThrow(/is one of the inputs/);
});

test('goes on past bad files, and a second run skips only what is finished', async () => {
  put('mixed/a.mp4');
  put('mixed/b.mkv', 'pause.mkv');
  put('mixed/c.wav', 'loud.wav');
  const whole = readFileSync(at('pause.mkv'));
  writeFileSync(at('mixed/d.mkv'), whole.subarray(0, whole.length / 4));
  const files = await plan('mixed', 'cut');
  const seen = [];
  const first = await runBatch(files, { onProgress: (progress) => seen.push(progress) });
  expect(outcomes(first)).toEqual(['NOT_MEDIA', 'done', 'done', 'INPUT_DAMAGED']);
  expect(seen.at(-1)).toEqual({ fileCount: 4, endedCount: 4, percent: 100 });
  expect(readdirSync(at('cut')).sort()).toEqual(['b.mkv', 'c.wav', 'd.damaged.mkv']);
  expect(await secondsOf('cut/b.mkv')).toBeCloseTo(2.2, 0);
  expect(await secondsOf('cut/d.damaged.mkv')).toBeGreaterThan(0.3);
  expect(outcomes(await runBatch(files))).toEqual(['NOT_MEDIA', 'skipped', 'skipped', 'INPUT_DAMAGED']);
  expect(outcomes(await runBatch([files[2]], { overwrite: true }))).toEqual(['done']);
});

test('an abort keeps what is finished and starts nothing more', async () => {
  for (const name of ['a', 'b', 'c']) put(`three/${name}.wav`, 'loud.wav');
  const stop = new AbortController();
  const options = { jobs: 1, signal: stop.signal, onResult: () => stop.abort(new Error('enough')) };
  await expect(runBatch(await plan('three', 'stopped'), options)).rejects.toThrow('enough');
  expect(readdirSync(at('stopped'))).toEqual(['a.wav']);
});

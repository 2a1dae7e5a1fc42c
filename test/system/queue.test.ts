import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { runBatchOnRedis } from '@hushcut/queue';
import { execa } from 'execa';
import { afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { hushcut } from '../support/cli.js';
import { ffmpeg, scratchFolder } from '../support/ffmpeg.js';
import { alteredFfmpeg, waitForChildren } from '../support/processes.js';
import { makeRecording } from '../support/recording.js';
import { TALK_PATH } from '../support/spoken-words.js';

const at = scratchFolder();
const PASSWORD = 'open-sesame';
const until = (check) => vi.waitUntil(check, { timeout: 90_000, interval: 50 });
// 16 s of sound around a pause of 2 s, of which the margins keep 0.2 s.
const KEPT_SECONDS = 16.2;
let started = [];
let port = 0;
let root = '';
let redisUrl = '';
let redis = undefined as ReturnType<typeof execa> | undefined;

function watch(child) {
  const watched = { child, log: '' };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (watched.log += text));
  started.push(child);
  return watched;
}

async function startRedis() {
  const settings = { port, bind: '127.0.0.1', dir: `${root}-redis`, appendonly: 'yes', requirepass: PASSWORD };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const server = watch(execa('redis-server', args, { reject: false }));
  redis = server.child;
  await vi.waitFor(() => expect(server.log).toContain('Ready to accept'), { timeout: 30_000 });
}

async function stopRedis() {
  redis.kill();
  await redis;
}

/** A slow worker reads at the pace of playback, so that it can be caught in mid-job. */
function startWorker({ slow = false } = {}) {
  const env = { XDG_CACHE_HOME: at('cache'), ...(slow && { HUSHCUT_FFMPEG: at('slow-ffmpeg') }) };
  const args = ['worker', '--redis', redisUrl, '--root', root, '--stall-time', 4];
  return watch(hushcut(args, { env, forceKillAfterDelay: false }));
}

function makeFiles(count) {
  return Array.from({ length: count }, (_, index) => {
    copyFileSync(at('talk.wav'), `${root}/${index}.wav`);
    return { input: `${root}/${index}.wav`, output: `${root}/out/${index}.wav` };
  });
}

const outputs = () => (existsSync(`${root}/out`) ? readdirSync(`${root}/out`).sort() : []);
const untilMidJob = () => until(() => outputs().some((name) => name.endsWith('.part')));
const run = (files, options = {}) => runBatchOnRedis(files, { redisUrl, root, ...options });

async function expectComplete(path) {
  const { stdout } = await ffmpeg(['-i', path, '-f', 's16le', '-']);
  expect(stdout.length / 2 / 48000).toBeCloseTo(KEPT_SECONDS, 1);
}

beforeAll(async () => {
  const sound = [
    [0, 1],
    [3, 18],
  ];
  await makeRecording(at('talk.wav'), { video: [], seconds: 18, sound });
  alteredFfmpeg(at('slow-ffmpeg'), (args) =>
    args.flatMap((arg, index) => (arg === '-i' && args[index + 1].startsWith('file:') ? ['-re', arg] : arg)),
  );
});

beforeEach(async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  port = (server.address() as { port: number }).port;
  await once(server.close(), 'close');
  root = at(`root-${port}`);
  redisUrl = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  for (const folder of [root, `${root}-redis`]) mkdirSync(folder, { recursive: true });
  await startRedis();
});

afterEach(async () => {
  for (const child of started) child.kill('SIGKILL');
  await Promise.all(started);
  started = [];
});

test('finishes 20 files, each once, though a worker is killed and Redis restarts', async () => {
  const files = makeFiles(20);
  const doomed = startWorker({ slow: true });
  const batch = run(files);
  await waitForChildren(doomed.child.pid, /\.part$/);
  await untilMidJob();
  doomed.child.kill('SIGSTOP');
  const survivor = startWorker();
  await until(() => survivor.log.includes('Waiting'));
  doomed.child.kill('SIGKILL');
  await until(() => survivor.log.split('done ').length > 3);
  await stopRedis();
  await startRedis();
  const results = await batch;

  expect(results.filter(({ status }) => !['done', 'skipped'].includes(status))).toEqual([]);
  expect(outputs()).toEqual(files.map((_, index) => `${index}.wav`).sort());
  for (const { output } of files) await expectComplete(output);
  survivor.child.kill('SIGTERM');
  expect((await survivor.child).exitCode).toBe(0);
  const written = `${doomed.log}${survivor.log}`.match(/(?<=^done ).*/gm);
  expect(written.sort()).toEqual(files.map(({ output }) => output).sort());
  expect((await execa('ps', ['-A', '-ww', '-o', 'args='])).stdout).not.toContain(`file:${root}`);
});

test('does twice-queued work once, tries a bad file once, and takes both again later', async () => {
  const files = makeFiles(2);
  writeFileSync(files[1].input, 'not a recording');
  expect(await run(files, { detach: true })).toMatchObject([{ status: 'queued' }, { status: 'queued' }]);
  expect(await run([files[0]], { cutting: { invert: true } })).toMatchObject([{ code: 'ALREADY_QUEUED' }]);
  const batch = run(files);
  const worker = startWorker();
  expect(await batch).toMatchObject([{ status: 'done', cutCount: 1 }, { code: 'NOT_MEDIA' }]);
  await until(() => worker.log.includes('failed '));
  expect(worker.log.match(/^(done|skipped|hushcut: failed) /gm)).toEqual(['done ', 'hushcut: failed ']);
  rmSync(files[0].output);
  copyFileSync(files[0].input, files[1].input);
  expect(await run(files)).toMatchObject([{ status: 'done' }, { status: 'done' }]);
});

test('does not skip a file whose output exists without its captions', async () => {
  const files = makeFiles(2);
  mkdirSync(`${root}/out`);
  for (const name of ['0.wav', '0.srt', '1.wav']) writeFileSync(`${root}/out/${name}`, 'earlier');
  const results = await run(files, { words: { captions: '.srt' }, detach: true });
  expect(results).toMatchObject([{ status: 'skipped' }, { status: 'failed', code: 'OUTPUT_EXISTS' }]);
});

test('puts a job back on Ctrl-C, and finishes it on SIGTERM however long that takes', async () => {
  const files = makeFiles(2);
  await run(files, { detach: true });
  const first = startWorker({ slow: true });
  await untilMidJob();
  first.child.kill('SIGINT');
  expect((await first.child).exitCode).toBe(130);
  expect(outputs()).toEqual([]);
  const second = startWorker({ slow: true });
  await waitForChildren(second.child.pid, /\.part$/);
  second.child.kill('SIGTERM');
  expect((await second.child).exitCode).toBe(0);
  expect(outputs()).toEqual(['0.wav']);
  await expectComplete(files[0].output);
});

test('retries a file whose ffmpeg was killed', async () => {
  const source = `(args) => {
    const fs = require('node:fs'), mark = ${JSON.stringify(at('killed'))};
    if (!args.at(-1).endsWith('.part') || fs.existsSync(mark)) return args;
    fs.writeFileSync(mark, '');
    process.kill(process.pid, 'SIGKILL');
  }`;
  const env = { HUSHCUT_FFMPEG: alteredFfmpeg(at('dying-ffmpeg'), source) };
  const worker = watch(hushcut(['worker', '--redis', redisUrl, '--root', root], { env }));
  expect(await run(makeFiles(1))).toMatchObject([{ status: 'done' }]);
  expect(worker.log).toContain('killed by SIGKILL');
});

test('queues nothing if a file is outside the root', async () => {
  const files = makeFiles(1);
  const outside = { input: at('talk.wav'), output: `${root}/out/talk.wav` };
  await expect(run([...files, outside])).rejects.toMatchObject({ code: 'OUTSIDE_ROOT' });
  expect(await run(files, { detach: true, cutting: { invert: true } })).toMatchObject([{ status: 'queued' }]);
});

test('names a Redis that refuses or is away, but not the password, and still stops on SIGTERM', async () => {
  const worker = startWorker();
  await until(() => worker.log.includes('Waiting'));
  const refused = await hushcut(['worker', '--redis', redisUrl.replace('@', '2@'), '--root', root]);
  await stopRedis();
  const away = await startWorker().child;
  for (const { exitCode, stderr } of [refused, away]) {
    expect(exitCode).toBe(1);
    expect(stderr).toContain(`cannot use Redis at 127.0.0.1:${port}`);
    expect(stderr).not.toContain(PASSWORD);
  }
  worker.child.kill('SIGTERM');
  expect((await worker.child).exitCode).toBe(0);
  expect(worker.log).not.toContain(PASSWORD);
});

test('loads BullMQ only for Redis', async () => {
  const loadsBullmq = async (name, args) => {
    await hushcut(args, { env: { NODE_V8_COVERAGE: at(name) } });
    const scripts = readdirSync(at(name)).flatMap(
      (file) => JSON.parse(readFileSync(at(`${name}/${file}`), 'utf8')).result,
    );
    const files = scripts.filter(({ url }) => url.startsWith('file:'));
    return files.some(({ url }) => readFileSync(new URL(url), 'utf8').includes('node_modules/bullmq/'));
  };
  const batch = ['batch', makeFiles(1)[0].input, '--out-dir', `${root}/out`];
  expect(await loadsBullmq('redis', [...batch, '--redis', redisUrl, '--root', root, '--detach'])).toBe(true);
  expect(await loadsBullmq('local', batch)).toBe(false);
  expect(outputs()).toEqual(['0.wav']);
});

test('a worker cuts words, and writes captions', async () => {
  makeFiles(2);
  const said = { Hello: [0, 1], um: [3, 5], dear: [5, 8], old: [8, 12], world: [12, 18] };
  const words = Object.entries(said).map(([word, [start, end]]) => ({ word: ` ${word}`, start, end }));
  writeFileSync(`${root}/0.json`, JSON.stringify({ language: 'en', segments: [{ words }] }));
  writeFileSync(`${root}/0.txt`, 'Hello um dear world');
  startWorker();
  const flags = '--fillers --text .txt --captions .txt --hwaccel auto --json'.split(' ');
  const { stdout } = await hushcut([
    'batch',
    root,
    '--out-dir',
    `${root}/out`,
    '--redis',
    redisUrl,
    '--root',
    root,
    ...flags,
  ]);
  const [done, failed] = JSON.parse(stdout);
  expect(done).toMatchObject({ status: 'done', cutWordCount: 2 });
  expect(Math.abs(done.outputSeconds - (KEPT_SECONDS - 6))).toBeLessThan(0.5);
  expect(readFileSync(`${root}/out/0.txt`, 'utf8').match(/\w+/g)).toEqual(['Hello', 'dear', 'world']);
  expect(failed).toMatchObject({ status: 'failed', message: expect.stringContaining('has no transcript beside it') });
});

test('a worker fetches its model, and transcribes a file that has no transcript', async () => {
  copyFileSync(TALK_PATH, `${root}/talk.mp4`);
  startWorker();
  const batch = ['batch', root, '--out-dir', `${root}/out`, '--redis', redisUrl, '--root', root, '--captions', '.txt'];
  expect(await hushcut([...batch, '--model', TALK_PATH])).toMatchObject({ stderr: expect.stringContaining('a name') });
  expect((await hushcut([...batch, '--model', 'tiny', '--retakes'])).exitCode).toBe(0);
  expect(readFileSync(`${root}/out/talk.txt`, 'utf8')).toMatch(/^Welcome to.*Thanks for listening/s);
});

import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readFileSync, writeFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { detectSilence } from '@hushcut/core';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { FfmpegError, probe, runFfmpeg, streamFfmpeg } from '../src/index.js';
import { readLines } from '../src/process/child.js';

const at = scratchFolder();
const TONE = ['-f', 'lavfi', '-i', 'sine=r=8000'];
const LIVE_TONE = ['-re', ...TONE];
const PCM_IN = ['-f', 's16le', '-ar', '8000', '-probesize', '32', '-i', 'pipe:0'];
const gray = (frames, fd) => ['-frames:v', `${frames}`, '-pix_fmt', 'gray', '-f', 'rawvideo', `pipe:${fd}`];
const MEGAPIXEL = ['-f', 'lavfi', '-i', 'color=s=1000x1000'];

afterEach(async () => {
  vi.unstubAllEnvs();
  expect(await ffmpegChildren()).toEqual([]);
});

describe('output', () => {
  test('far larger than a pipe is taken from three descriptors at once', async () => {
    let streamedBytes = 0;
    const slow = new Writable({
      write(chunk, _, done) {
        streamedBytes += chunk.length;
        setImmediate(done);
      },
    });
    const args = [...MEGAPIXEL, ...gray(20, 1), ...gray(10, 3), ...gray(5, 4)];
    const { stdout, extraOutputs } = await runFfmpeg(args, { extraOutputs: ['buffer', slow], onProgress: () => {} });
    expect([stdout.length, extraOutputs[0].length, streamedBytes]).toEqual([20e6, 10e6, 5e6]);
    expect(slow.writableFinished).toBe(true);
  });

  test('comes back as it went in', async () => {
    const input = Buffer.alloc(3e6, 'hushcut');
    expect((await runFfmpeg([...PCM_IN, '-f', 's16le', '-'], { input })).stdout.equals(input)).toBe(true);
    expect((await buffer(streamFfmpeg([...PCM_IN, '-f', 's16le', '-'], { input }))).equals(input)).toBe(true);
  });

  test('past the limit of a Buffer stops the run', async () => {
    const run = runFfmpeg([...TONE, '-f', 's16le', '-'], { maxBufferBytes: 1e5 });
    await expect(run).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('as a stream fails when ffmpeg does, and stops ffmpeg when it is left', async () => {
    await expect(buffer(streamFfmpeg(['-i', at('missing.wav'), '-f', 'wav', '-']))).rejects.toBeInstanceOf(FfmpegError);
    for await (const _ of streamFfmpeg([...TONE, '-f', 's16le', '-'])) break;
    await vi.waitUntil(async () => (await ffmpegChildren()).length === 0, 20_000);
  });
});

describe('a monitored run', () => {
  test('reports progress and log lines while it runs, and the last before it settles', async () => {
    const updates = [];
    const lines = [];
    const input = new PassThrough();
    const feed = setInterval(() => input.write(Buffer.alloc(16_000)), 50);
    const run = runFfmpeg([...PCM_IN, '-metadata', 'title=講義', '-f', 'null', '-'], {
      input,
      durationSeconds: 1e6,
      onProgress: (update) => updates.push(update),
      onLog: (line) => lines.push(line),
    });
    await vi.waitUntil(() => updates.length > 0 && lines.some((line) => line.endsWith('講義')), 30_000);
    clearInterval(feed);
    input.end();
    await run;
    expect([updates[0].state, updates.at(-1).state]).toEqual(['continue', 'end']);
    expect(updates[0].percent).toBeLessThan(1);
  });

  test('keeps a character that is split across chunks, and takes \\r for the end of a line', async () => {
    const stream = new PassThrough();
    const lines = [];
    readLines(stream, (line) => lines.push(line));
    for (const byte of Buffer.from('é講🎬\rtwo\r\nthree')) {
      stream.write(Buffer.of(byte));
      await new Promise(setImmediate);
    }
    await new Promise((resolve) => stream.end().on('end', resolve));
    expect(lines).toEqual(['é講🎬', 'two', 'three']);
  });

  test('is stopped by a callback that throws', async () => {
    const onLog = () => {
      throw new Error('mine');
    };
    await expect(runFfmpeg([...LIVE_TONE, '-f', 'null', '-'], { onLog })).rejects.toThrow('mine');
  });
});

describe('an abort', () => {
  function abortOnceStarted() {
    const controller = new AbortController();
    return {
      signal: controller.signal,
      onProgress: (update) => update.outTimeSeconds > 0.2 && controller.abort('enough'),
    };
  }
  const secondsOf = async (path) => Number((await ffprobe(path)).format.duration);

  test('kills a plain run, which leaves an MP4 unplayable', async () => {
    await expect(runFfmpeg([...LIVE_TONE, at('killed.mp4')], abortOnceStarted())).rejects.toBe('enough');
    await expect(secondsOf(at('killed.mp4'))).rejects.toThrow();
  });

  test('lets a graceful run finish its file', async () => {
    const result = await runFfmpeg([...LIVE_TONE, at('asked.mp4')], { ...abortOnceStarted(), graceful: true });
    expect(result.wasStopped).toBe(true);
    expect(await secondsOf(at('asked.mp4'))).toBeGreaterThan(0.2);
  });

  test('closes stdin where that carries media, and adds no "q" to it', async () => {
    const input = new PassThrough();
    const feed = setInterval(() => input.write(Buffer.alloc(8000)), 50);
    const args = ['-f', 'u8', ...PCM_IN.slice(2), '-f', 'u8', '-'];
    const { stdout } = await runFfmpeg(args, { ...abortOnceStarted(), input, graceful: true });
    clearInterval(feed);
    expect(stdout.length).toBeGreaterThan(0);
    expect(stdout.includes('q')).toBe(false);
  });

  test('kills a graceful run that does not listen', async () => {
    const run = runFfmpeg(['-nostdin', ...LIVE_TONE, '-f', 'null', '-'], { ...abortOnceStarted(), graceful: true });
    await expect(run).rejects.toBe('enough');
  });
});

describe('an error', () => {
  test('carries the command, the exit status and the last lines', async () => {
    const error = await runFfmpeg([...TONE, '-c:a', 'nonesuch', '-f', 'null', '-']).catch((failure) => failure);
    expect(error).toBeInstanceOf(FfmpegError);
    expect(error).toMatchObject({ code: 'FFMPEG_FAILED', command: expect.arrayContaining(['nonesuch']) });
    expect(error.exitCode).toBeGreaterThan(0);
    expect(error.lastLines.join()).toContain("Unknown encoder 'nonesuch'");
  });

  test('comes instead of a question about overwriting', async () => {
    writeFileSync(at('mine.wav'), 'mine');
    await expect(runFfmpeg([...TONE, '-t', '1', at('mine.wav')], { graceful: true })).rejects.toThrow('already exists');
    expect(readFileSync(at('mine.wav'), 'utf8')).toBe('mine');
  });

  test.each([
    ['a run', (options) => runFfmpeg([...LIVE_TONE, '-f', 'null', '-'], options)],
    ['a graceful run', (options) => runFfmpeg([...LIVE_TONE, '-f', 'null', '-'], { ...options, graceful: true })],
    ['a probe', (options) => probe(new PassThrough(), options)],
    ['a job', (options) => detectSilence({ input: new PassThrough(), ...options })],
  ])('ends %s that runs out of time', async (_, start) => {
    await expect(start({ timeoutSeconds: 0.3 })).rejects.toMatchObject({ code: 'TIMEOUT' });
    await expect(start({ timeoutSeconds: -1 })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });

  test.each([
    ['HUSHCUT_FFMPEG', () => runFfmpeg(['-version'])],
    ['HUSHCUT_FFPROBE', () => probe(at('plain'))],
  ])('names %s when that is not executable', async (variable, start) => {
    writeFileSync(at('plain'), 'text');
    vi.stubEnv(variable, at('plain'));
    await expect(start()).rejects.toMatchObject({
      code: 'FFMPEG_NOT_FOUND',
      message: expect.stringContaining(variable),
    });
  });

  test('says so when a program cannot be started', async () => {
    writeFileSync(at('broken'), '#!/nowhere\n', { mode: 0o755 });
    vi.stubEnv('HUSHCUT_FFMPEG', at('broken'));
    await expect(runFfmpeg(['-version'])).rejects.toThrow('could not be started');
  });
});

test('every run and probe is traced from start to end', async () => {
  // The first probe also asks ffprobe for its options.
  await runFfmpeg([...TONE, '-t', '1', at('first.wav')]);
  await probe(at('first.wav'));
  const events = [];
  const listen = (run, name) => events.push([name, run.program, run.exitCode, run.pid > 0]);
  const names = ['hushcut:process:start', 'hushcut:process:end'];
  for (const name of names) subscribe(name, listen);
  await runFfmpeg([...TONE, '-t', '1', at('traced.wav')]);
  await probe(at('traced.wav'));
  for (const name of names) unsubscribe(name, listen);
  expect(events).toEqual(
    ['ffmpeg', 'ffprobe'].flatMap((program) => [
      [names[0], program, undefined, true],
      [names[1], program, 0, true],
    ]),
  );
});

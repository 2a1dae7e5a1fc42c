import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable, Writable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { removeSilence } from '@hushcut/core';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { alteredFfmpeg, ffmpegChildren, isRunning, waitForChildren } from '../../../test/support/processes.js';
import { makeRecording } from '../../../test/support/recording.js';

const at = scratchFolder();
const CHILDREN = { reader: /-output_ts_offset/, seam: /-i pipe:0 .*stitchable/, writer: /\.part$/ };
let talk;
beforeAll(async () => {
  // With one keyframe, the encoder that starts at the first cut stays to the end.
  const sound = [
    [0, 1],
    [2, 20],
  ];
  talk = readFileSync((await makeRecording(at('talk.mkv'), { seconds: 20, sound, keyframeInterval: 9999 })).path);
});

let folderCount = 0;
/** A folder of its own, holding only an earlier output. */
function earlierOutput() {
  const folder = at(`folder-${folderCount++}`);
  mkdirSync(folder);
  const path = join(folder, 'short.mp4');
  writeFileSync(path, 'earlier');
  const expectUntouched = () => {
    expect(readdirSync(folder)).toEqual(['short.mp4']);
    expect(readFileSync(path, 'utf8')).toBe('earlier');
  };
  return { path, expectUntouched };
}

/** A run that has half of its input and waits for the rest, with all three kinds of child alive. */
async function stalledRun(options) {
  const output = earlierOutput();
  const run = hushcut(['-i', '-', '-o', output.path, '-y'], options);
  run.stdin.write(talk.subarray(0, talk.length / 2));
  const children = await waitForChildren(run.pid, ...Object.values(CHILDREN));
  const expectNothingLeft = () => {
    output.expectUntouched();
    expect(children.filter(({ pid }) => isRunning(pid))).toEqual([]);
  };
  return { run, children, expectNothingLeft };
}

test.each([
  ['reader', 'SIGKILL', /reading stdin, was killed by SIGKILL/],
  ['seam', 'SIGKILL', /encoding the frames at a cut, was killed by SIGKILL/],
  ['writer', 'SIGKILL', /writing .*short.mp4, was killed by SIGKILL/],
])('when the %s gets %s, that is the cause given', async (role, signal, message) => {
  const { run, children, expectNothingLeft } = await stalledRun();
  process.kill(children.find(({ command }) => CHILDREN[role].test(command)).pid, signal);
  const { exitCode, stderr } = await run;
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/EPIPE|Broken pipe|\n\s+at /);
  expect(exitCode).toBe(1);
  expectNothingLeft();
});

test.each([
  ['Ctrl-C, which reaches the children too,', (pid) => process.kill(-pid, 'SIGINT'), 130],
  ['SIGTERM', (pid) => process.kill(pid, 'SIGTERM'), 143],
])('%s leaves no child, no partial file, and the earlier output', async (_, stop, exitCode) => {
  const { run, expectNothingLeft } = await stalledRun({ detached: true });
  stop(run.pid);
  expect((await run).exitCode).toBe(exitCode);
  expectNothingLeft();
});

test('an AbortSignal rejects with its reason, once every child has gone', async () => {
  const output = earlierOutput();
  const input = new PassThrough();
  input.write(talk.subarray(0, talk.length / 2));
  const controller = new AbortController();
  const job = removeSilence({ input, output: output.path, overwrite: true, signal: controller.signal });
  await waitForChildren(process.pid, ...Object.values(CHILDREN));
  controller.abort('enough');
  await expect(job).rejects.toBe('enough');
  expect(await ffmpegChildren()).toEqual([]);
  output.expectUntouched();
});

test('an output that appears while the job runs is not replaced', async () => {
  const input = new PassThrough();
  input.write(talk.subarray(0, talk.length / 2));
  const job = removeSilence({ input, output: at('raced.mp4') });
  await waitForChildren(process.pid, CHILDREN.writer);
  writeFileSync(at('raced.mp4'), 'theirs');
  input.end(talk.subarray(talk.length / 2));
  await expect(job).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
  expect(readFileSync(at('raced.mp4'), 'utf8')).toBe('theirs');
});

describe('the true cause is given for', () => {
  const withoutX264 = (args) => args.map((arg) => (arg === 'libx264' ? 'libx264missing' : arg));
  const ontoFullDisk = (args) => args.map((arg) => (arg === '-n' ? '-y' : arg.endsWith('.part') ? '/dev/full' : arg));

  test.each([
    ['a missing ffmpeg', () => at('nowhere/ffmpeg'), [], /HUSHCUT_FFMPEG .* not an executable/],
    ['a missing encoder', () => alteredFfmpeg(at('lacking.cjs'), withoutX264), [], /Unknown encoder 'libx264missing'/],
    ['a wrong encoder option', () => undefined, ['--', '-preset', 'hasty'], /hasty/],
    ['a full disk', () => alteredFfmpeg(at('full.cjs'), ontoFullDisk), [], /found the disk full\.\nFree some[^\n]*$/],
  ])('%s', async (_, program, flags, message) => {
    const output = earlierOutput();
    const env = program() ? { HUSHCUT_FFMPEG: program() } : {};
    const { exitCode, stderr } = await hushcut([at('talk.mkv'), '-o', output.path, '-y', ...flags], { env });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/EPIPE|Broken pipe/);
    expect(exitCode).toBe(1);
    output.expectUntouched();
  });

  // Not even root may create a file in /sys.
  test.each([
    ['/sys/short.mp4', /cannot write \/sys\/short.mp4: .*\nChoose another folder/],
    ['/nowhere/short.mp4', /its folder does not exist/],
  ])('the output %s', async (output, message) => {
    expect(await hushcut([at('talk.mkv'), '-o', output])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(message),
    });
  });
});

test('a truncated input exits with 1, says where it ended, and keeps the output', async () => {
  writeFileSync(at('short.mkv'), talk.subarray(0, talk.length / 2));
  const { exitCode, stderr } = await hushcut([at('short.mkv'), '-o', at('kept.mp4')]);
  expect(stderr).toMatch(/ends at (9|10)\.\d s, of the 20.0 s that it states[\s\S]*kept.mp4/);
  expect(exitCode).toBe(1);
  expect((await inspect(at('kept.mp4'))).video[0].numbers).toContain(270);
});

describe('a consumer', () => {
  let header;
  const loud = Buffer.alloc(2 ** 16, 'hush cut');
  beforeAll(async () => {
    header = (await ffmpeg(['-f', 'lavfi', '-i', 'anullsrc', '-t', 0, '-f', 'wav', '-'])).stdout;
  });

  /** Sound without end. Counts what is taken of it. */
  function endless() {
    const input = new Readable({
      read() {
        input.takenBytes += loud.length;
        this.push(loud);
      },
    });
    input.takenBytes = 0;
    input.push(header);
    return input;
  }

  test('that stalls stops the reading', async () => {
    const input = endless();
    const controller = new AbortController();
    const write = vi.fn();
    const job = removeSilence({ input, output: new Writable({ write }), signal: controller.signal });
    await vi.waitUntil(() => write.mock.calls.length > 0, 60_000);
    const limitBytes = 64 * 2 ** 20;
    for (let before = -1; before !== input.takenBytes && input.takenBytes < limitBytes; await delay(500)) {
      before = input.takenBytes;
    }
    expect(input.takenBytes).toBeLessThan(limitBytes);
    controller.abort('done');
    await expect(job).rejects.toBe('done');
  });

  test('that leaves ends the job with OUTPUT_CLOSED, and no child', async () => {
    const output = new PassThrough().once('data', () => output.destroy());
    await expect(removeSilence({ input: endless(), output })).rejects.toMatchObject({ code: 'OUTPUT_CLOSED' });
    expect(await ffmpegChildren()).toEqual([]);
  });

  test('that reads a little and closes the pipe ends the command quietly', async () => {
    const run = hushcut(['-i', '-', '-q'], { input: endless(), buffer: { stdout: false } });
    run.stdout.once('data', () => run.stdout.destroy());
    expect(await run).toMatchObject({ exitCode: 0, stderr: '' });
  });
});

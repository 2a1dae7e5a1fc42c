import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';

const path = scratchFolder();
const run = (line, options = {}) => hushcut(line.split(' '), { cwd: path(), ...options });

const [noisy] = await Promise.all([
  makeRecording(path('noisy.mkv'), { floorDb: -43 }),
  makeRecording(path('talk.mkv')),
  makeRecording(path('long.mkv'), { seconds: 40, sound: [[1, 40]] }),
  makeRecording(path('mute.mp4'), { seconds: 1, audio: [] }),
  makeRecording(path('silent.mp4'), { seconds: 2, sound: [] }),
  makeRecording(path('brief.wav'), { seconds: 0.2, sound: [[0, 0.2]], video: [] }),
]);
writeFileSync(path('notes.mp4'), 'These are my notes.\n'.repeat(50));

describe('1: failed', () => {
  describe.each(['%s -o failed.mp4', 'detect %s'])('%s', (line) => {
    test.each([
      ['missing.mp4', /missing\.mp4.*(not exist|not found|no such)|(find|no such).*missing\.mp4/i],
      ['notes.mp4', /notes\.mp4.*--raw/s],
      ['mute.mp4', /no audio.*-l lists/s],
      ['silent.mp4', /silent.*threshold with -n/s],
    ])('%s gets its own message and no stack trace', async (name, message) => {
      const { exitCode, stderr } = await run(line.replace('%s', name));
      expect(stderr).toMatch(message);
      expect(stderr).not.toMatch(/^\s+at /m);
      expect(exitCode).toBe(1);
      expect(readdirSync(path()).filter((file) => file.includes('failed'))).toEqual([]);
    });
  });

  test('an existing file is replaced only with -y', async () => {
    writeFileSync(path('taken.mkv'), 'mine');
    expect(await run('talk.mkv -o taken.mkv')).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/Add -y/) });
    expect(readFileSync(path('taken.mkv'), 'utf8')).toBe('mine');
    expect((await run('talk.mkv -o taken.mkv -y')).exitCode).toBe(0);
    expect((await inspect(path('taken.mkv'))).audio[0].onsets).toHaveLength(3);
  });

  test('the input is never replaced', async () => {
    const before = readFileSync(path('talk.mkv'));
    const result = await run('talk.mkv -y -o ./talk.mkv');
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/another name/) });
    expect(readFileSync(path('talk.mkv')).equals(before)).toBe(true);
  });

  test('a cut list that cannot be written is a failure', async () => {
    const readOnly = openSync(path('notes.mp4'), 'r');
    const result = await run('detect talk.mkv', { stdout: readOnly });
    closeSync(readOnly);
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/cannot write to stdout/) });
  });

  test('control characters in a file name are spelled out', async () => {
    const { stderr } = await run('detect a\x1b[2J\n\r\x9bb.mp4');
    expect(stderr).toMatch(/a\\\w+\[2J\\\S+b\.mp4/);
    expect(stderr.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

test('2: an audio track that is not there is wrong usage', async () => {
  expect(await run('detect talk.mkv -a 3')).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/track/) });
});

describe('3: nothing was cut', () => {
  test('the output is whole, and the message gives the floor and a threshold that works', async () => {
    const { exitCode, stderr } = await run('noisy.mkv -o whole.mkv');
    const [, floorDb, suggestion] = /no silence found in noisy\.mkv.* is (\S+) dB, .* -n (\S+dB) -y/s.exec(stderr);
    expect(Math.abs(floorDb - -43)).toBeLessThan(1.5);
    expect(exitCode).toBe(3);
    expectRightCut(noisy, await inspect(path('whole.mkv')), { minSilenceSeconds: 99 });
    expect(JSON.parse((await run(`detect noisy.mkv -n ${suggestion}`)).stdout).keep).toHaveLength(3);
  });

  test.each([
    ['noisy.mkv', 3, /no silence found/],
    ['noisy.mkv --ignore-no-silence', 0, /no silence found/],
    ['talk.mkv --margin 2', 3, /margins cover its 4 pauses/],
    ['talk.mkv --margin 1,5', 3, /1 s before sound and 5 s after.*write 1\.5/],
    ['brief.wav', 3, /smaller -d/],
  ])('"detect %s" prints the list and exits with %i', async (line, code, message) => {
    const { exitCode, stdout, stderr } = await run(`detect ${line}`);
    expect(stderr).toMatch(message);
    expect(JSON.parse(stdout).keep).toHaveLength(1);
    expect(exitCode).toBe(code);
  });
});

test.each(['long.mkv -q', 'detect talk.mkv -q', '-l talk.mkv'])('"%s" ends quietly on a closed pipe', async (line) => {
  const child = run(line);
  child.stdout.destroy();
  expect(await child).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each([
  ['SIGHUP', 129],
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s leaves no file behind and exits with %i', async (signal, exitCode) => {
  mkdirSync(path(signal));
  const child = run(`- -o ${signal}/short.mkv`, { forceKillAfterDelay: false });
  // stdin stays open, so the command is still at work when the signal comes.
  child.stdin.write(readFileSync(path('long.mkv')));
  await vi.waitUntil(() => readdirSync(path(signal)).length > 0, { timeout: 60_000 });
  expect(existsSync(path(`${signal}/short.mkv`))).toBe(false);
  child.kill(signal);
  expect(await child).toMatchObject({ exitCode, stderr: expect.stringContaining(`stopped by ${signal}`) });
  expect(readdirSync(path(signal))).toEqual([]);
});

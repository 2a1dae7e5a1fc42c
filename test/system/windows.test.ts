import { copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { assertPausesRemoved } from '../../scripts/checks/media.mjs';
import { ffmpeg, scratchFolder } from '../support/ffmpeg.js';
import { windowsIn } from '../support/wine.js';
import { SERVER_CRASHED } from '../support/wine-server.js';

const TALK = fileURLToPath(new URL('../../examples/talk.mp4', import.meta.url));
const path = scratchFolder();
const windows = windowsIn(path());
const here = (name = '') => join(windows.driveC, 'talks', name);
const out = (name = '') => join(windows.driveC, 'out', name);
const retry = { count: 4, condition: new RegExp(SERVER_CRASHED) };
const hushcut = (args, options = {}) => windows.hushcut(args, { cwd: here(), ...options });

beforeAll(async () => {
  await windows.install();
  await ffmpeg(['-f', 'lavfi', '-i', 'aevalsrc=sin(2000*t)*gt(abs(t-1.5)\\,1):d=3:s=8000', path('tone.wav')]);
  const names = ['a.wav', 'B.WAV', 'take [1] (é).wav', 'week [2]/c.wav'];
  const shared = ['d.wav', 'old/e.wav'].map((name) => join(windows.shares, 'nas/media', name));
  for (const file of [...names.map((name) => here(name)), ...shared]) {
    mkdirSync(dirname(file), { recursive: true });
    copyFileSync(path('tone.wav'), file);
  }
  copyFileSync(TALK, here('my talk.mp4'));
}, 600_000);
beforeEach(() => {
  rmSync(out(), { recursive: true, force: true });
  mkdirSync(out());
});
afterAll(() => windows.stop());

async function succeed(args, options = {}) {
  const { exitCode, stdout, stderr } = await hushcut(args, options);
  expect(exitCode, stderr).toBe(0);
  return stdout;
}

describe("the packed command, with Windows' Node and the bundled ffmpeg under Wine", { retry }, () => {
  test('cuts a video', async () => {
    await succeed(['C:\\talks\\my talk.mp4', '-o', '..\\out\\short.mp4']);
    await assertPausesRemoved(TALK, out('short.mp4'));
  });

  test('cuts what stdin carries', async () => {
    await succeed(['-', '-o', '..\\out\\piped.wav'], { inputFile: path('tone.wav') });
    await assertPausesRemoved(path('tone.wav'), out('piped.wav'));
  });

  test('cuts a batch of the files that a pattern matches, in any case', async () => {
    await succeed(['batch', '*.wav', '--out-dir', 'C:\\out\\all', '--ext', 'wav']);
    expect(readdirSync(out('all')).sort()).toEqual(['B.wav', 'a.wav', 'take [1] (é).wav']);
    await assertPausesRemoved(path('tone.wav'), out('all/B.wav'));
  });

  test.each([
    ['take [1] (*).wav', 'take [1] (é).wav'],
    ['week [2]\\*.wav', 'c.wav'],
    ['c:\\TALKS\\week*\\?.wav', 'c.wav'],
    ['C:/talks/a.*', 'a.wav'],
    ['C:a.*', 'a.wav'],
    ['\\talks\\a.*', 'a.wav'],
    ['\\\\?\\C:\\talks\\a.*', 'a.wav'],
    ['\\\\nas\\media\\*.wav', 'd.wav'],
    ['\\\\nas\\media\\old\\*.wav', 'e.wav'],
  ])('takes %s for %s', async (pattern, name) => {
    await succeed(['batch', pattern, '--out-dir', `Z:${out('new')}`]);
    expect(readdirSync(out('new'))).toEqual([name]);
  });

  test('expands the input and the cut list of a single job', async () => {
    writeFileSync(here('list.json'), await succeed(['detect', 'a.*']));
    await succeed(['-i', 'a.*', '--cuts', '*.json', '-o', '..\\out\\listed.wav']);
    await assertPausesRemoved(path('tone.wav'), out('listed.wav'));
  });

  test.each([
    [['batch', '*.mov', '--out-dir', 'none'], 1, 'nothing matches *.mov'],
    [['probe', '*.wav'], 2, 'one input at a time, but got 3'],
    [['detect', 'a.wav', '--cuts', '*.wav'], 2, '--cuts takes one file, but *.wav matches 3'],
  ])('refuses %j', async (args, exitCode, message) => {
    expect(await hushcut(args)).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
  });
});

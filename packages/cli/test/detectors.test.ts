import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';

const path = scratchFolder();

test('--voice reads stdin, and its stats and plot name no threshold', async () => {
  const args = ['detect', '-', '--voice', '--stats', '--plot', path('plot.svg')];
  const { stdout, stderr, exitCode } = await hushcut(args, { input: readFileSync(TALK_PATH) });
  expect(exitCode).toBe(0);
  expect(JSON.parse(stdout).keep).toHaveLength(6);
  expect(stderr).toMatch(/Threshold: +none; speech decides/);
  expect(readFileSync(path('plot.svg'), 'utf8')).not.toContain('threshold');
});

test('batch passes --motion-area on', async () => {
  const args = ['batch', TALK_PATH, '--out-dir', path('out'), '--motion-area', '100%,0,10,10'];
  expect((await hushcut(args)).stderr).toMatch(/the motion area lies outside the picture/);
});

test.each([
  [['--voice', '-n', '-30'], /cannot be used with/],
  [['--voice-threshold', '35'], /between 0 and 1/],
  [['--motion-area', '1,2,3'], /X,Y,W,H/],
])('refuses %j', async (flags, message) => {
  const { stderr, exitCode } = await hushcut(['detect', TALK_PATH, ...flags]);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
});

import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';

const at = scratchFolder();
const batch = (args, options = {}) => hushcut(['batch', ...args], { cwd: at(), ...options });

beforeAll(async () => {
  mkdirSync(at('in'));
  writeFileSync(at('in/bad.mp4'), 'not media');
  await makeRecording(at('in/good.wav'), { video: [] });
});

test('shows progress and a table, exits with 1 for a bad file, and then skips the finished one', async () => {
  const first = await batch(['in', '--out-dir', 'out'], { terminal: ['stderr'] });
  expect(first).toMatchObject({ exitCode: 1, stdout: '' });
  expect(first.stderr).toMatch(/\d \/ 2 files/);
  expect(first.stderr).toMatch(/done +8\.0 s .* 4 {2}in\/good\.wav\nfailed +in\/bad\.mp4 \(NOT_MEDIA\)/);
  const second = await batch(['in/good.wav', '--out-dir', 'out', '--json']);
  expect(second.exitCode).toBe(0);
  expect(JSON.parse(second.stdout)).toMatchObject([{ status: 'skipped' }]);
});

test.each(['-d 9999', '--ext txt', '--detach'])('refuses %s before any work', async (flags) => {
  expect((await batch(['in', '--out-dir', 'never', ...flags.split(' ')])).exitCode).toBe(2);
  expect(existsSync(at('never'))).toBe(false);
});

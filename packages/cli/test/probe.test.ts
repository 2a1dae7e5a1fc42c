import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';

const file = scratchFolder()('picture.mkv');
const title = 'Talk\x1b[2J\x9b\u202e';
await ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=64x48:r=25:d=2', '-c:v', 'mpeg4', '-metadata', `title=${title}`, file]);

test('describes a file with no audio, with its control characters as escapes', async () => {
  const { exitCode, stdout, stderr } = await hushcut(['probe', file]);
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: '' });
  expect(stdout).toMatch(/^Matroska.*, 2\.0 s, .*video +mpeg4, 64x48, 25 fps.*4:3/s);
  expect(stdout).toContain('title: Talk\\x1b[2J\\x9b\\u202e');
});

test('--json describes stdin, keeping tags exact and printable', async () => {
  const { stdout } = await hushcut(['probe', '-', '--json'], { input: readFileSync(file) });
  expect(stdout).toMatch(/^[ -~\n]+$/);
  expect(JSON.parse(stdout)).toMatchObject({
    format: { durationSeconds: 2, tags: { title } },
    streams: [{ type: 'video', width: 64, frameRate: { num: 25, den: 1 } }],
  });
});

test('fails on what is not media, and names no flag that it lacks', async () => {
  const { exitCode, stdout, stderr } = await hushcut(['probe', '-'], { input: 'not a recording' });
  expect({ exitCode, stdout }).toEqual({ exitCode: 1, stdout: '' });
  expect(stderr).toMatch(/stdin is not audio or video/);
  expect(stderr).not.toContain('--raw');
});

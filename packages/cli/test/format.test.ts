import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';

const path = scratchFolder();

test('--format puts that container on stdout, and lets encoder options apply', async () => {
  const recording = await makeRecording(path('talk.mov'), { frameRate: '30000/1001' });
  const args = [recording.path, '--format', 'mp4', '--', '-ar', '44100'];
  const { exitCode, stdout, stderr } = await hushcut(args, { encoding: 'buffer', stripFinalNewline: false });
  expect(exitCode).toBe(0);
  expect(Buffer.from(stderr).toString()).not.toMatch(/unknown/);
  await writeFile(path('out.mp4'), stdout);
  const output = await inspect(path('out.mp4'));
  expect([output.audio[0].stream.codec_name, output.audio[0].sampleRate]).toEqual(['aac', 44100]);
  expectRightCut(recording, output);
});

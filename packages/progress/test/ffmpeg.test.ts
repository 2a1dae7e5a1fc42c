import { statSync } from 'node:fs';
import { ProgressParser } from '@hushcut/progress';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';

const scratch = scratchFolder();

async function progressOf(args) {
  const { stdout } = await ffmpeg(['-progress', 'pipe:1', ...args]);
  return new ProgressParser().end(stdout).toArray();
}

test('ends with the frames, time and size of what ffmpeg wrote', async () => {
  const output = scratch('out.nut');
  const updates = await progressOf([
    '-f',
    'lavfi',
    '-i',
    'testsrc2=64x48:r=25:d=2',
    '-c:v',
    'mpeg4',
    '-q:v',
    5,
    output,
  ]);
  const { size } = statSync(output);
  expect(updates.at(-1)).toStrictEqual({
    state: 'end',
    frame: 50,
    framesPerSecond: expect.any(Number),
    streams: [{ fileIndex: 0, streamIndex: 0, quantizer: 5 }],
    // Versions differ on whether the last frame's length counts.
    outTimeSeconds: expect.closeTo(2, 1),
    totalSizeBytes: size,
    bitrateKbps: expect.closeTo((size * 8) / 1000 / 2, -1),
    duplicatedFrames: 0,
    droppedFrames: 0,
    speed: expect.any(Number),
  });
});

test('follows a run that has no picture and no file', async () => {
  const updates = await progressOf(['-re', '-f', 'lavfi', '-i', 'sine=d=1.5', '-f', 'null', '-']);
  expect(updates.map((update) => update.state).join(' ')).toMatch(/^(continue )+end$/);
  expect(updates.at(-1).outTimeSeconds).toBeCloseTo(1.5, 1);
  for (const update of updates) {
    for (const field of ['frame', 'totalSizeBytes', 'bitrateKbps']) expect(update).not.toHaveProperty(field);
    expect(Object.values(update)).not.toContain(Number.NaN);
  }
});

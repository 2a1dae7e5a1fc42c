import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { ProgressParser } from '@hushcut/progress';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';

const scratch = scratchFolder();
const parse = (chunks) => Readable.from(chunks).pipe(new ProgressParser()).toArray();

test('reads every key of status lines wherever the text is split', async () => {
  const text =
    'frame=   90 fps= 30 q=28.0 size=     256kB time=00:00:03.00 bitrate= 699.1kbits/s dup=1 drop=2 speed=1.5x    \r' +
    '[info] frame=100000 fps=0.0 q=-1.0 Lq=2.0 size=  2KiB time=01:00:00.50 bitrate=N/A speed=1e+03x elapsed=0:00:03.60\n';
  const first = { frame: 90, framesPerSecond: 30, quantizers: [28], totalSizeBytes: 262144, outTimeSeconds: 3 };
  const last = { frame: 1e5, framesPerSecond: 0, quantizers: [-1, 2], totalSizeBytes: 2048, outTimeSeconds: 3600.5 };
  for (let at = 0; at < text.length; at++) {
    expect(await parse([text.slice(0, at), text.slice(at)])).toStrictEqual([
      { state: 'continue', ...first, bitrateKbps: 699.1, duplicatedFrames: 1, droppedFrames: 2, speed: 1.5 },
      { state: 'end', ...last, speed: 1000 },
    ]);
  }
});

test.each([
  ['-00:00:00.02', { outTimeSeconds: -0.02 }],
  ['N/A', {}],
  ['-577014:32:22.77', {}],
])('reads a line with no picture at time=%s', async (time, fields) => {
  const updates = await parse([`size=N/A time=${time} bitrate=N/A speed=N/A    \r`]);
  expect(updates).toStrictEqual([{ state: 'continue', ...fields }]);
});

test('takes no tag for a status line, and keeps a status line out of the report around it', async () => {
  const status = 'frame=    7 q=1.0 size=N/A time=00:00:09.00 bitrate=N/A';
  expect(await parse([`    title : ${status}\nframe=3\n${status}\rprogress=end\n`])).toStrictEqual([
    { state: 'continue', frame: 7, quantizers: [1], outTimeSeconds: 9 },
    { state: 'end', frame: 3 },
  ]);
});

test.each([
  ['testsrc2=64x48:r=25:d=2', { state: 'end', frame: 50, quantizers: [5] }],
  ['sine=d=2', { state: 'continue' }],
])("follows ffmpeg's stderr for %s", async (source, fields) => {
  const output = scratch('out.nut');
  const { log } = await ffmpeg(['-v', 'info', '-f', 'lavfi', '-i', source, '-c:v', 'mpeg4', '-q:v', 5, output]);
  const last = (await parse([log])).at(-1);
  expect(last).toMatchObject({ ...fields, outTimeSeconds: expect.closeTo(2, 1) });
  expect(Math.abs(last.totalSizeBytes - statSync(output).size)).toBeLessThanOrEqual(512);
});

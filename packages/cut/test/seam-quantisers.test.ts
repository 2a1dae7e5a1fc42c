import { stat } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const hasFastLibaom = (await ffmpeg(['-h', 'encoder=libaom-av1'])).stdout.includes('-usage');
const COARSE = ['-b:v', 0, '-crf', 55, '-g', 300];

test.each([
  ['HEVC', '480x270', ['-c:v', 'libx265', '-preset', 'veryfast', '-x265-params', 'log-level=error:crf=42']],
  ['VP8', '480x270', ['-c:v', 'libvpx', '-cpu-used', 4, '-b:v', '1M', '-qmin', 60, '-qmax', 60, '-g', 300]],
  ['VP9', '192x108', ['-c:v', 'libvpx-vp9', '-cpu-used', 4, ...COARSE]],
  // The 2018 libaom takes a second for a few frames, and makes no seams.
  ...(hasFastLibaom ? [['AV1', '192x108', ['-c:v', 'libaom-av1', '-cpu-used', 8, ...COARSE]]] : []),
])('%s of %s at a low rate does not grow, though most of it is encoded again', async (name, size, videoArgs) => {
  const [input, output] = [path(`${name}.mkv`), path(`${name}-cut.mkv`)];
  await ffmpeg([
    ...['-f', 'lavfi', '-i', `testsrc2=size=${size}:rate=15:duration=5`],
    ...['-f', 'lavfi', '-i', "sine=duration=5,volume='not(between(t,1,2.7))':eval=frame"],
    ...[...videoArgs, '-c:a', 'libopus', '-b:a', '16k', input],
  ]);
  const { copiedFrames, encodedFrames } = await removeOnRoute('copy', { input, output, encoderArgs: ['-b:a', '16k'] });
  expect(encodedFrames).toBeGreaterThan(copiedFrames);
  expect((await stat(output)).size).toBeLessThanOrEqual((await stat(input)).size);
});

import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { APPLE_X265 } from '../support/apple.mjs';
import { withAppleHeaders } from '../support/apple-headers.js';
import { ffmpeg, scratchFolder } from '../support/ffmpeg.js';
import { arraysInHeader, drawHevcRecording, drawStandInRecording, unitsInPackets, x265 } from '../support/hevc.js';
import { EVERY_FRAME } from '../support/inspect.js';
import { makeRecording } from '../support/recording.js';
import { removeOnRoute } from '../support/routes.js';

const path = scratchFolder();
const START_CODE = Buffer.of(0, 0, 0, 1);

async function expectSameAsFfmpeg(input) {
  const [output, stream, decoded] = ['mp4', 'hevc', 'yuv'].map((extension) => `${input}-cut.${extension}`);
  const { copiedFrames, encodedFrames } = await removeOnRoute('copy', { input, output });
  expect(Math.min(copiedFrames, encodedFrames)).toBeGreaterThan(0);
  // The header's sets go first and once, as from a player. ffmpeg would repeat them at each keyframe, where libde265
  // then loses an open group's references, even in a file that was never cut.
  const header = arraysInHeader(await readFile(output)).flatMap(({ units }) => units);
  await writeFile(
    stream,
    [...header, ...(await unitsInPackets(output))].flatMap((unit) => [START_CODE, unit]),
  );
  const { all } = await execa('libde265-dec265', ['-q', '--check-hash', '-o', decoded, stream], { all: true });
  expect(all).not.toMatch(/warning|error/i);

  const frameCount = copiedFrames + encodedFrames;
  const md5s = (samples) =>
    Array.from({ length: frameCount }, (_, index) => {
      const frameBytes = samples.length / frameCount;
      return createHash('md5')
        .update(samples.subarray(index * frameBytes, (index + 1) * frameBytes))
        .digest('hex');
    });
  const { stdout } = await ffmpeg(['-i', output, '-an', ...EVERY_FRAME, '-f', 'rawvideo', '-']);
  expect(md5s(await readFile(decoded))).toEqual(md5s(stdout));
}

test.each([0, 1, 2, 3, 4, 5])("libde265 decodes a cut of x265's settings from seed %i as ffmpeg does", async (seed) => {
  await expectSameAsFfmpeg((await makeRecording(path(`${seed}.mp4`), drawHevcRecording(seed))).path);
});

test.each([0, 1, 2, 3, 4])(
  'libde265 decodes stand-ins among the settings from seed %i as ffmpeg does',
  async (seed) => {
    await expectSameAsFfmpeg((await makeRecording(path(`stand-ins-${seed}.mp4`), drawStandInRecording(seed))).path);
  },
);

test("libde265 decodes stand-ins under headers like Apple's as ffmpeg does", async () => {
  const { path: plain } = await makeRecording(path('x265.nut'), {
    ...drawHevcRecording(1),
    videoArgs: x265(APPLE_X265),
  });
  await expectSameAsFfmpeg(await withAppleHeaders(plain, path('apple.mov')));
});

test.each([16, 64])('libde265 decodes seams with an SPS of their own among blocks of %i', async (ctu) => {
  const description = { ...drawHevcRecording(0), width: 192, height: 136, videoArgs: x265(`open-gop=0:ctu=${ctu}`) };
  const { path: whole } = await makeRecording(path(`whole-${ctu}.mp4`), description);
  const cropped = path(`cropped-${ctu}.ts`);
  await ffmpeg(['-i', whole, '-c', 'copy', '-bsf:v', 'hevc_metadata=crop_top=2', cropped]);
  await expectSameAsFfmpeg(cropped);
});

import { removeSilence } from '@hushcut/core';
import { describe, expect, test } from 'vitest';
import { expectCleanSplice } from '../../../test/support/clean-splice.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { x265 } from '../../../test/support/hevc.js';
import { inspect } from '../../../test/support/inspect.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { removeOnRoute } from '../../../test/support/routes.js';
import { longTest, matrix } from '../../../test/support/tiers.js';

const path = scratchFolder();
const FPS = 30;
const SIZE = { width: 128, height: 72 };
const NOISY = ['-vf', 'noise=alls=20:allf=t'];
const TEN_BIT = ['-pix_fmt', 'yuv420p10le'];
/** Older versions of ffmpeg take the tags from the options, and newer ones from the frames. */
const HDR = [
  ...TEN_BIT,
  '-vf',
  `${NOISY[1]},setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc`,
  '-color_primaries',
  'bt2020',
  '-color_trc',
  'smpte2084',
  '-colorspace',
  'bt2020nc',
];

const x264 = (format) => ['-c:v', 'libx264', '-preset', 'veryfast', '-g', 15, '-sc_threshold', 0, '-pix_fmt', format];
const VP9 = ['-c:v', 'libvpx-vp9', '-g', 15, '-cpu-used', 5, '-b:v', 0, '-crf', 20];

/** The output opens on a seam if the recording opens on a pause. Both end in sound, so the last frame is kept. */
const LATER_SOUND = [2.41, 4];
const OPENINGS = {
  'a seam': { seconds: 4, sound: [[0.71, 1.73], LATER_SOUND] },
  'a copied frame': { seconds: 4, sound: [[0, 1.52], LATER_SOUND] },
};

let fileCount = 0;
const newPath = (extension) => path(`${fileCount++}.${extension}`);
const record = (extension, videoArgs, opening = 'a seam') =>
  makeRecording(newPath(extension), { ...OPENINGS[opening], ...SIZE, videoArgs });

async function expectCleanCopy(input, extension) {
  const cut = await expectCleanSplice(input, newPath(extension), { exactCopy: true });
  expect(cut.numbers.at(-1)).toBe(4 * FPS - 1);
  expect(cut.result.copiedFrames).toBeGreaterThanOrEqual(45);
  return cut;
}

describe.each([
  ...matrix([
    ['HEVC with open groups', 'mp4', 'mp4', [...x265(), ...NOISY]],
    ['HEVC in HDR', 'mkv', 'mov', [...x265(), ...HDR]],
    ['HEVC in Annex B', 'ts', 'mp4', x265('b-pyramid=0')],
    ['HEVC with other parameter sets', 'mp4', 'ts', x265('ctu=16:log2-max-poc-lsb=6:temporal-layers=1:slices=2')],
    ['H.264 High 10', 'mp4', 'mp4', [...x264('yuv420p10le'), ...NOISY]],
    ['H.264 High 4:2:2', 'mov', 'mkv', [...x264('yuv422p'), ...NOISY]],
  ]),
  ...matrix([
    ['VP9', 'webm', 'webm', [...VP9, ...NOISY]],
    ['VP9 in HDR', 'mkv', 'mp4', [...VP9, ...HDR]],
  ]),
])('%s from .%s to .%s', (_name, from, to, videoArgs) => {
  test.each(matrix(Object.keys(OPENINGS)))('is spliced cleanly when the output opens on %s', async (opening) => {
    const { result, isIdentical } = await expectCleanCopy((await record(from, videoArgs, opening)).path, to);
    expect(result.encodedFrames).toBeGreaterThan(0);
    expect(isIdentical[0]).toBe(opening === 'a copied frame');
  });
});

longTest.each([
  ['RADL pictures', x265('open-gop=0:radl=2')],
  ['no B frames, in full range', [...x265('bframes=0:range=full'), ...NOISY]],
])('HEVC with %s is spliced cleanly', async (_name, videoArgs) => {
  await expectCleanCopy((await record('mp4', videoArgs)).path, 'mkv');
});

test.each(
  matrix([
    ['ProRes', 'mov', 'mov', ['-c:v', 'prores_ks', '-profile:v', 0]],
    ['ProRes', 'mov', 'mkv', ['-c:v', 'prores_ks', '-profile:v', 3]],
    ['MJPEG', 'mkv', 'mov', ['-c:v', 'mjpeg', '-q:v', 3]],
  ]),
)('%s from .%s to .%s has every frame copied', async (_name, from, to, videoArgs) => {
  const { result } = await expectCleanCopy((await record(from, videoArgs)).path, to);
  expect(result.encodedFrames).toBe(0);
});

describe('AV1', () => {
  const aom = (...more) => [
    '-c:v',
    'libaom-av1',
    '-strict',
    -2,
    '-g',
    15,
    '-keyint_min',
    15,
    '-b:v',
    0,
    '-crf',
    30,
    ...more,
  ];

  test.each(
    matrix([
      ['mkv', 'mp4', 'a seam'],
      ['mp4', 'webm', 'a copied frame'],
    ]),
  )('from .%s to .%s, opening on %s, is spliced cleanly if libaom can match it', async (from, to, opening) => {
    const canMatch = (await ffmpeg(['-h', 'encoder=libaom-av1'])).stdout.includes('-usage');
    // The 2018 libaom takes a second for a few frames.
    const short = { seconds: 0.1, sound: [[0, 0.1]], videoArgs: aom('-cpu-used', 8) };
    const { path: input } = await (canMatch
      ? record(from, short.videoArgs, opening)
      : makeRecording(newPath(from), short));
    if (canMatch) expect((await expectCleanCopy(input, to)).result.encodedFrames).toBeGreaterThan(0);
    else expect((await removeSilence({ input, output: newPath('mkv') })).route).toBe('encode');
  });

  longTest('with a sequence header that no seam can have is encoded, and says why', async () => {
    const videoArgs = aom('-cpu-used', 8, '-error-resilience', 'default');
    const { path: input } = await makeRecording(newPath('mkv'), { seconds: 0.1, sound: [[0, 0.1]], videoArgs });
    expect(await removeSilence({ input, output: newPath('mkv') })).toMatchObject({
      route: 'encode',
      routeReason: expect.stringContaining('sequence header'),
      encodedFrames: 3,
    });
  });
});

longTest.each([
  ['CABAC', []],
  ['CAVLC', ['-coder', 0]],
])('neighbouring IDR pictures differ in idr_pic_id across cuts, with %s', async (_name, coder) => {
  const talk = alternating({ pauses: 8, soundSeconds: [0.2, 0.4], pauseSeconds: [0.6, 0.9] });
  const recording = await makeRecording(newPath('mkv'), { ...talk, outputArgs: ['-g', 1, ...coder] });
  const output = newPath('mp4');
  await removeOnRoute('copy', { input: recording.path, output });
  expectRightCut(recording, await inspect(output));
  const trace = ['-v', 'info', '-i', output, '-an', '-c', 'copy', '-bsf:v', 'trace_headers', '-f', 'null', '-'];
  const ids = [...(await ffmpeg(trace)).log.matchAll(/idr_pic_id .*= (\d+)/g)].map(([, id]) => id);
  expect(ids.length).toBeGreaterThan(100);
  expect(ids.filter((id, index) => id === ids[index - 1])).toEqual([]);
});

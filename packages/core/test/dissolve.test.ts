import { createReadStream, createWriteStream } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectConforming } from '../../../test/support/conformance.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { seededRandom, x265 } from '../../../test/support/hevc.js';
import { EVERY_FRAME, inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { ROUTES, removeOnRoute } from '../../../test/support/routes.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { removeSilence } from '../src/index.js';

const path = scratchFolder();
const FPS = 30;
const SIZE = { width: 128, height: 72 };
const PIXELS = SIZE.width * SIZE.height;
const x264 = (...more) => ['-c:v', 'libx264', '-preset', 'veryfast', '-g', 30, '-sc_threshold', 0, ...more];
const libvpx = (name) => ['-c:v', name, '-g', 15, '-cpu-used', 5, '-b:v', '2M', '-crf', 10, '-auto-alt-ref', 0];

/** Frames from and to. The second pause, and the fourth span, are shorter than the dissolve. */
const KEPT = [
  [7, 41],
  [68, 97],
  [99, 124],
  [141, 144],
  [152, 200],
];
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const listOf = (kept) => ({ version: 1, keep: kept.map(([from, to]) => ({ start: from / FPS, end: to / FPS })) });

/** For each frame of the result: the source's frame, the one under it, and the share of the first. */
const blendsOf = (kept, count = 6) =>
  kept.flatMap(([from, to], index) =>
    range(from, to).map((over, at) => {
      const step = Math.round(((count + 1) * (at + 1)) / Math.min(count + 1, to - from));
      if (index === 0 || step > count) return [over, over, 1];
      return [over, Math.min(kept[index - 1][1] + step - 1, from - 1), step / (count + 1)];
    }),
  );

async function lumas(file) {
  const luma = ['-vf', `scale=${SIZE.width}:${SIZE.height},format=yuv444p,extractplanes=y`, '-f', 'rawvideo', '-'];
  const { stdout, log } = await ffmpeg(['-i', file, '-an', ...EVERY_FRAME, '-enc_time_base', '1:90000', ...luma]);
  expect(log.replace(/.*(deprecated pixel format|Last message repeated|Guessed Channel).*\n/g, '')).toBe('');
  return range(0, stdout.length / PIXELS).map((at) => stdout.subarray(at * PIXELS, (at + 1) * PIXELS));
}

async function expectBlends(input, output, blends, leastDb = 37) {
  const [source, cut] = await Promise.all([input, output].map(lumas));
  expect(cut.length).toBe(blends.length);
  const scores = blends.map(([over, under, share], index) => {
    const wanted = (at) => share * source[over][at] + (1 - share) * source[under][at];
    const squares = cut[index].reduce((sum, value, at) => sum + (value - wanted(at)) ** 2, 0);
    return { index, over, db: 10 * Math.log10((255 ** 2 * PIXELS) / squares) };
  });
  expect(scores.filter(({ db }) => db < leastDb)).toEqual([]);
}

let fileCount = 0;
const newPath = (extension) => path(`${fileCount++}.${extension}`);
const record = async (extension, videoArgs, more) =>
  (await makeRecording(newPath(extension), { seconds: 7.5, ...SIZE, audio: [], videoArgs, ...more })).path;
const DISSOLVING = { dissolveSeconds: 0.2, cutList: listOf(KEPT) };
const canMatchAv1 = (await ffmpeg(['-h', 'encoder=libaom-av1'])).stdout.includes('-usage');

describe('only the seams are encoded', () => {
  test.each([
    ...matrix([
      ['H.264 with B-frames', 'mp4', x264()],
      ['H.264 without', 'mkv', x264('-bf', 0)],
      ['H.264 with open GOPs', 'mp4', x264('-x264-params', 'open-gop=1:b-adapt=0')],
      ['H.264 of 10 bits', 'mp4', x264('-pix_fmt', 'yuv420p10le')],
      ['interlaced H.264', 'mp4', x264('-g', 10, '-flags', '+ildct+ilme', '-vf', 'setfield=tff')],
      ['HEVC', 'mp4', x265()],
      ['HEVC with stand-ins', 'mp4', x265('temporal-mvp=0:keyint=60')],
      ['HEVC of 10 bits', 'mp4', [...x265(), '-pix_fmt', 'yuv420p10le']],
      ['VP8', 'webm', libvpx('libvpx')],
      ['VP9', 'webm', libvpx('libvpx-vp9')],
      ...(canMatchAv1 ? [['AV1', 'mkv', ['-c:v', 'libaom-av1', '-g', 15, '-cpu-used', 8, '-b:v', 0, '-crf', 20]]] : []),
    ]),
    ...matrix([
      ['ProRes', 'mov', ['-c:v', 'prores_ks', '-profile:v', 2]],
      ['MJPEG', 'avi', ['-c:v', 'mjpeg', '-q:v', 2]],
      ['DNxHR', 'mov', ['-c:v', 'dnxhd', '-profile:v', 'dnxhr_hq', '-pix_fmt', 'yuv422p', '-s', '256x144']],
      ['FFV1', 'mkv', ['-c:v', 'ffv1', '-level', 3, '-g', 1]],
      ['PNG', 'mov', ['-c:v', 'png']],
    ]),
  ])('of %s', async (name, extension, videoArgs) => {
    const [input, output] = [await record(extension, videoArgs), newPath(extension)];
    const result = await removeOnRoute('copy', { ...DISSOLVING, input, output });
    await expectBlends(input, output, blendsOf(KEPT));
    expect(result.copiedFrames).toBeGreaterThan(50);
    if (/264|HEVC/.test(name)) await expectConforming(output);
    const formats = await Promise.all([input, output].map((file) => ffprobe(file)));
    const [had, has] = formats.map(({ streams: [{ codec_name, profile, pix_fmt }] }) => [codec_name, profile, pix_fmt]);
    expect(has).toEqual(had);
  });

  longTest.each([
    ['H.264', x264('-g', 45, '-x264-params', 'ref=4:bframes=5:b-adapt=0')],
    ['H.264 with open GOPs', x264('-g', 12, '-x264-params', 'open-gop=1:b-adapt=0')],
    ['H.264 under its own SPS', x264('-g', 8, '-flags', '+ildct', '-vf', 'setfield=tff')],
    ['HEVC', x265('temporal-mvp=0:keyint=12:min-keyint=12')],
  ])('of %s, wherever the cuts fall', async (name, videoArgs) => {
    const input = await record('mp4', videoArgs);
    for (const seed of range(0, 2)) {
      const random = seededRandom(name + seed);
      const kept = [];
      for (let from = Math.floor(5 * random()); from < 190; from = kept.at(-1)[1] + Math.ceil(30 * random() ** 2)) {
        kept.push([from, from + Math.ceil(35 * random() ** 2)]);
      }
      const output = newPath('mp4');
      await removeOnRoute('copy', { ...DISSOLVING, cutList: listOf(kept), input, output });
      await expectBlends(input, output, blendsOf(kept));
      await expectConforming(output);
    }
  });

  longTest('of a slide, whose seams predict from an anchor', async () => {
    const [input, output] = [newPath('mp4'), newPath('mp4')];
    const slide = `color=gray:s=128x72:r=${FPS}:d=7.5,noise=alls=60[a];testsrc2=s=16x16:r=${FPS}:d=7.5[b];[a][b]overlay`;
    await ffmpeg(['-f', 'lavfi', '-i', slide, ...x264('-g', 190), input]);
    const kept = [[0, 41], KEPT[1], [110, 150], [195, 220]];
    await removeOnRoute('copy', { ...DISSOLVING, cutList: listOf(kept), input, output });
    await expectBlends(input, output, blendsOf(kept));
    await expectConforming(output);
    const { packets } = await ffprobe(output, ['-show_entries', 'packet=flags']);
    // The first two cuts need no keyframe.
    expect(packets.slice(1, 100).filter(({ flags }) => flags.startsWith('K'))).toEqual([]);
  });
});

test.each(matrix(['encode', 'decoded']))('the %s route shows the same dissolves', async (route) => {
  const [input, output] = [await record('mp4', x264()), newPath('mkv')];
  await removeOnRoute(route, { ...DISSOLVING, input, output, encoderArgs: ['-c:v', 'ffv1'] });
  await expectBlends(input, output, blendsOf(KEPT), 48);
});

test('the times of the frames, and the sound, are those of a plain cut', async () => {
  const input = await record('mkv', x264(), { audio: [{}], frameRate: '30000/1001' });
  const [plain, dissolved] = await Promise.all(
    [0, 0.3].map(async (dissolveSeconds) => {
      const output = newPath('mkv');
      await removeSilence({ input, output, dissolveSeconds });
      return inspect(output);
    }),
  );
  const timesOf = ({ video }) => video[0].frames.map(({ seconds }) => seconds);
  expect(timesOf(dissolved)).toEqual(timesOf(plain));
  expect(dissolved.video[0].numbers).not.toEqual(plain.video[0].numbers);
  expect(Buffer.from(dissolved.audio[0].samples.buffer).equals(Buffer.from(plain.audio[0].samples.buffer))).toBe(true);
});

longTest('DNxHD is blended at its own level of compression', async () => {
  const coding = ['-c:v', 'dnxhd', '-s', '1280x720', '-b:v', '90M', '-pix_fmt', 'yuv422p'];
  const [input, output] = [await record('mov', coding, { seconds: 0.5 }), newPath('mov')];
  const kept = [
    [0, 3],
    [8, 15],
  ];
  await removeOnRoute('copy', { input, output, dissolveSeconds: 0.1, cutList: listOf(kept) });
  await expectBlends(input, output, blendsOf(kept, 3));
  const { packets } = await ffprobe(output, ['-show_entries', 'packet=size']);
  expect(new Set(packets.map(({ size }) => size)).size).toBe(1);
});

longTest('a stream has them too', async () => {
  const [input, output] = [await record('mkv', x264()), newPath('mkv')];
  const streams = { input: createReadStream(input), output: createWriteStream(output), format: 'mkv' };
  await removeOnRoute('copy', { ...DISSOLVING, ...streams });
  await expectBlends(input, output, blendsOf(KEPT));
});

longTest('a long dissolve has more frames than steps', async () => {
  const [input, output] = [await record('mp4', x264()), newPath('mp4')];
  await removeOnRoute('copy', { input, output, dissolveSeconds: 2, cutList: listOf([KEPT[0], [110, 200]]) });
  const [source, cut] = await Promise.all([input, output].map(lumas));
  // The block of the frame number's bit 6 is black up to frame 63, and white from there to 127.
  const pixel = 6 * 16 + 8;
  for (const at of [3, 10, 16]) expect((cut[34 + at][pixel] - 16) / 219).toBeCloseTo((at + 1) / 61, 1);
  expect(cut.length).toBe(124);
  expect(Math.abs(cut[34 + 61][pixel] - source[171][pixel])).toBeLessThan(4);
});

longTest.each(['copy', 'encode'])(
  'on the %s route, a still dissolves away, and never stays half blended',
  async (route) => {
    // Frame 30 lasts through the first cut and most of its pause, frame 110 begins in the second pause, and frame 160
    // outlasts the third.
    const select = "select='not(between(n,31,59)+between(n,111,139)+between(n,161,189))'";
    const input = await record('mkv', [...x264('-crf', 12), '-vf', select, ...EVERY_FRAME]);
    const output = newPath('mkv');
    const cutList = listOf([
      [0, 40],
      [60, 100],
      [120, 170],
      [180, 210],
    ]);
    await removeOnRoute(route, { ...DISSOLVING, cutList, input, output });
    // These are places in the file, which lacks 29 frames after each still.
    const plain = (from, to) => range(from, to).map((at) => [at, at, 1]);
    const fading = range(0, 6).map((at) => [31 + at, 30, (at + 1) / 7]);
    await expectBlends(input, output, [...plain(0, 31), ...fading, ...plain(37, 71), ...plain(81, 123)], 33);
  },
);

longTest('a cut from one part into the next dissolves', async () => {
  const join = [await record('mp4', x264(), { seconds: 2 }), await record('mp4', x264(), { seconds: 2 })];
  const output = newPath('mp4');
  const kept = [
    [0, 57],
    [80, 120],
  ];
  await removeOnRoute('copy', { ...DISSOLVING, cutList: listOf(kept), input: { join }, output });
  const blends = blendsOf(kept).map(([over, under, share]) => [over % 60, under % 60, share]);
  await expectBlends(join[0], output, blends);
});

longTest.each(ROUTES)(
  'on the %s route, a dissolve lasts as long at another speed, and none touches an intro',
  async (route) => {
    const [input, output] = [await record('mp4', x264()), newPath(route === 'copy' ? 'mp4' : 'mkv')];
    const intro = await record('mp4', x264(), { seconds: 0.4, frameRate: 45 });
    const options = { ...DISSOLVING, input, output, speed: 1.5, encoderArgs: route === 'copy' ? [] : ['-c:v', 'ffv1'] };
    // An intro is never joined on the encode route.
    await removeOnRoute(route, route === 'encode' ? options : { ...options, intro });
    const introFrames = (await lumas(output)).length - blendsOf(KEPT).length;
    expect(introFrames > 0).toBe(route !== 'encode');
    const opening = range(0, introFrames).map((at) => [at, at, 1]);
    await expectBlends(input, output, [...opening, ...blendsOf(KEPT, 9)], 33);
  },
);

test('a dissolve of more than two seconds is refused', async () => {
  const job = removeSilence({ input: 'talk.mp4', output: newPath('mp4'), dissolveSeconds: 200 });
  await expect(job).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

import { createReadStream } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { longTest } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence } from '../src/index.js';

const path = scratchFolder();
const box = (x, y, w, h, when) => `drawbox=x=${x}:y=${y}:w=${w}:h=${h}:c=black:t=fill:enable='${when}'`;
const PAGE = [
  'color=white:s=1920x1080:r=5:d=12[page];testsrc2=s=640x360:r=5:d=1,trim=end_frame=1,noise=alls=20[figure]',
  `[page][figure]overlay=1000:60,${[
    box(400, 500, 2, 18, 'lt(mod(t,1.2),0.6)'),
    // A T is typed at 3 s, and a full stop at 5 s. A face moves at 10 s.
    ...[box(300, 500, 9, 1, 'gte(t,3)'), box(304, 500, 1, 12, 'gte(t,3)'), box(320, 510, 2, 2, 'gte(t,5)')],
    box(1700, 900, 100, 100, 'gte(t,10)'),
  ]}`,
].join(';');

/** A screencast at a low rate, with a keyframe every 2 s, a blinking caret, and sound for its first second. */
const screencast = once(async () => {
  const sound = ['-f', 'lavfi', '-i', "aevalsrc='0.3*sin(3000*t)*lt(t,1)':s=16000:d=12"];
  const codecs = ['-c:v', 'libx264', '-preset', 'superfast', '-crf', 28, '-g', 10, '-pix_fmt', 'yuv420p'];
  await ffmpeg([...sound, '-filter_complex', PAGE, ...codecs, '-c:a', 'pcm_s16le', path('screen.mov')]);
  return path('screen.mov');
});

/** The second in which the middle of each kept span lies. */
async function kept(options) {
  const { keep } = (await detectSilence({ input: await screencast(), ...options })).cutList;
  return keep.map(({ start, end }) => Math.floor((start + end) / 2));
}

longTest('a typed character counts; a caret, noise and keyframes do not', async () => {
  expect(await kept({ motion: true })).toEqual([0, 3, 5, 10]);
});

longTest('an area leaves the corner out, and a threshold the small changes', async () => {
  expect(await kept({ motionArea: { x: 0, y: 0, width: '80%', height: 1080 } })).toEqual([0, 3, 5]);
  expect(await kept({ motionThreshold: 500, minSoundSeconds: 0.3 })).toEqual([0, 10]);
});

test('with no sound it decides alone, and the video is copied', async () => {
  const flash = "color=gray:s=64x32:r=10:d=6,drawbox=x=8:w=20:h=20:c=white:t=fill:enable='between(t,2,2.35)'";
  await ffmpeg(['-f', 'lavfi', '-i', flash, '-c:v', 'libx264', '-pix_fmt', 'yuv420p', path('mute.mp4')]);
  const { cutList, route } = await removeSilence({ input: path('mute.mp4'), output: path('cut.mp4'), motion: true });
  expect(route).toBe('copy');
  expect(cutList).toMatchObject({ duration: 6, keep: [{ start: 1.9, end: 2.6 }] });
});

test('a pale highlighter counts, and a coloured caret does not', async () => {
  const page = [
    'color=white:s=162x90:r=10:d=6',
    "drawbox=x=101:y=11:w=2:h=16:c=red:t=fill:enable='lt(mod(t,1),0.5)'",
    "drawbox=x=8:y=40:w=60:h=14:c=0xffff99:t=fill:enable='gte(t,3)'",
  ];
  await ffmpeg(['-f', 'lavfi', '-i', page.join(','), '-c:v', 'libx264', '-pix_fmt', 'yuv420p', path('pen.mp4')]);
  const motionArea = { x: 1, y: 1, width: 151, height: 81 };
  expect((await detectSilence({ input: path('pen.mp4'), motionArea })).cutList.keep).toEqual([
    { start: 2.9, end: 3.2 },
  ]);
});

longTest('a recording with no pause, or no picture, is cut as without it', async () => {
  const busy = await makeRecording(path('busy.mkv'), { seconds: 1, sound: [[0, 1]] });
  expect(await detectSilence({ input: busy.path, motion: true })).toMatchObject({ cutCount: 0, outputSeconds: 1 });
  const sound = await makeRecording(path('sound.wav'), { video: [] });
  expect(await detectSilence({ input: sound.path, motion: true })).toMatchObject({ cutCount: 4 });
});

test('refuses a stream, and an area that is none', async () => {
  const { path: input } = await makeRecording(path('talk.mkv'), { seconds: 1 });
  const area = { x: 0, y: 0, width: 10, height: 10 };
  await expect(detectSilence({ input: createReadStream(input), motion: true })).rejects.toThrow(/read only once/);
  await expect(detectSilence({ input, motionArea: { ...area, x: 64 } })).rejects.toThrow(/outside .* 64x32/);
  await expect(detectSilence({ input, motionArea: { ...area, width: '1,movie' } })).rejects.toThrow(
    /motion area .* must be/,
  );
});

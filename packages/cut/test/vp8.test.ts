import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { removeSilence } from '@hushcut/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectCleanSplice } from '../../../test/support/clean-splice.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect, RATE_MODE } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';

const path = scratchFolder();
const VP8 = ['-c:v', 'libvpx', '-deadline', 'realtime', '-cpu-used', -8, '-b:v', '1M', '-auto-alt-ref', 0];
const TALK = {
  seconds: 3,
  sound: [
    [0, 0.9],
    [1.9, 3],
  ],
};
const record = (name, videoArgs, rest) => makeRecording(path(name), { ...TALK, videoArgs, ...rest });
const numbersIn = async (file) => (await inspect(file)).video[0].numbers;

async function cut(input, name, options) {
  const messages = { info: [], warning: [] };
  const onMessage = ({ level, text }) => messages[level]?.push(text);
  const output = path(name);
  return { ...(await removeSilence({ input, output, onMessage, ...options })), ...messages, output };
}

const draw = fc.record({
  groupFrames: fc.integer({ min: 5, max: 101 }),
  pauseSeconds: fc.integer({ min: 0, max: 15 }).map((tenths) => tenths / 10),
  profile: fc.integer({ min: 0, max: 3 }),
  isResilient: fc.boolean(),
  noise: fc.constantFrom(0, 20),
  to: fc.constantFrom('webm', 'mkv'),
});
const draws = fc.sample(draw, { seed: 8, numRuns: 4, unbiased: true }).map((drawn, index) => ({ ...drawn, index }));

test.each(draws)('draw $index, a keyframe every $groupFrames, is spliced cleanly into .$to', async (drawn) => {
  const { groupFrames, pauseSeconds, profile, isResilient, noise, to, index } = drawn;
  const videoArgs = [
    ...[...VP8, '-g', groupFrames, '-profile:v', profile, '-vf', `noise=alls=${noise}:allf=t`],
    ...(isResilient ? ['-error-resilient', 'default'] : []),
  ];
  const sound = [
    [0, pauseSeconds + 0.2],
    [pauseSeconds + 1.05, 3],
  ];
  const recording = await record(`${index}.webm`, videoArgs, { sound, width: 128, height: 72 });
  const { result } = await expectCleanSplice(recording.path, path(`${index}-cut.${to}`));
  expect(result.copiedFrames).toBeGreaterThan(0);
});

test("a browser's recording is copied from a stream, at its own times, and it is said why most is encoded", async () => {
  const uneven = ['-vf', "settb=1/1000,setpts='PTS+mod(N*7,17)'", '-enc_time_base:v', '1:1000'];
  const whole = await record('even.mkv', ['-c:v', 'ffv1'], { sound: [[0, 0.3], TALK.sound[1]] });
  const input = path('browser.webm');
  await ffmpeg(['-i', whole.path, ...VP8, '-g', 101, ...uneven, RATE_MODE, 'passthrough', '-live', 1, input]);
  writeFileSync(input, readFileSync(input, 'latin1').replaceAll(/Lavf\d\d/g, 'Chrome'), 'latin1');

  const copied = await cut(createReadStream(input), 'browser-cut.webm');
  const encoded = await cut(input, 'browser-encoded.webm', { reencode: true });
  expect(copied.route).toBe('copy');
  expect(copied.info).toContainEqual(expect.stringMatching(/^\d\d% of the frames were encoded: .* next keyframe/));
  expect(encoded.info).toContain('100% of the frames were encoded: re-encoding was asked for');
  const [after, reference] = await Promise.all([copied, encoded].map(({ output }) => inspect(output)));
  expect(after.log).toBe('');
  expect(after.video[0].numbers).toEqual(reference.video[0].numbers);
  const errors = after.video[0].frames.map(({ seconds }, at) => seconds - reference.video[0].frames[at].seconds);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.0021);
});

test('frames that are never shown cost no others, in a file, a stream or a Buffer', async () => {
  const twoPasses = ['-c:v', 'libvpx', '-b:v', '100k', '-g', 24, '-auto-alt-ref', 1, '-lag-in-frames', 16];
  const input = path('hidden.webm');
  const picture = ['-f', 'lavfi', '-i', 'testsrc2=size=128x72:rate=25:duration=3', '-f', 'lavfi', '-i', 'sine=d=3'];
  for (const pass of [1, 2]) {
    await ffmpeg(['-y', ...picture, ...twoPasses, '-cpu-used', 4, '-pass', pass, '-passlogfile', input, input]);
  }
  const count = async (file) => (await ffprobe(file, ['-count_frames', '-count_packets', '-show_streams'])).streams[0];
  expect(Number((await count(input)).nb_read_packets)).toBeGreaterThan(75);

  const fromFile = await cut(input, 'hidden-cut.webm');
  expect(fromFile.route).toBe('decoded');
  expect(Number((await count(fromFile.output)).nb_read_frames)).toBe(75);
  const fromStream = await cut(createReadStream(input), 'hidden-stream.webm');
  expect(fromStream.route).toBe('encode');
  expect(Number((await count(fromStream.output)).nb_read_frames)).toBe(75);
  const fromBuffer = await cut(readFileSync(input), 'hidden-buffer.webm');
  expect(fromBuffer.route).toBe('decoded');
  expect(Number((await count(fromBuffer.output)).nb_read_frames)).toBe(75);
});

test('after a change to a smaller size, frames are fitted to the first, and that is given as the reason', async () => {
  const whole = await record('sizes-whole.mkv', ['-c:v', 'ffv1']);
  for (const [index, filter] of ['trim=end_frame=15,scale=128:64', 'trim=start_frame=15'].entries()) {
    const video = ['-an', '-vf', `${filter},setpts=PTS-STARTPTS`, '-r', 30, ...VP8, '-g', 10];
    await ffmpeg(['-i', whole.path, ...video, path(`size${index}.webm`)]);
  }
  writeFileSync(path('sizes.txt'), 'file size0.webm\nduration 0.5\nfile size1.webm\n');
  const inputs = ['-f', 'concat', '-i', path('sizes.txt'), '-i', whole.path, '-map', '0', '-map', '1:a'];
  await ffmpeg([...inputs, '-c', 'copy', path('sizes.mkv')]);

  const { output, copiedFrames, info } = await cut(path('sizes.mkv'), 'sizes-cut.mkv');
  expect(copiedFrames).toBe(15);
  expect(info).toContainEqual(expect.stringContaining("encoded: the picture's size"));
  const { frames } = await ffprobe(output, ['-select_streams', 'v', '-show_entries', 'frame=width']);
  expect(new Set(frames.map(({ width }) => width))).toEqual(new Set([128]));
  await ffmpeg(['-i', output, '-vf', 'scale=64:32', '-c:v', 'ffv1', path('sizes-small.mkv')]);
  const expected = await numbersIn((await cut(whole.path, 'sizes-whole-cut.mkv')).output);
  expect(await numbersIn(path('sizes-small.mkv'))).toEqual(expected);
});

test('a picture that is only marked as transparent is copied, without the mark', async () => {
  const { path: input } = await record('marked.webm', [...VP8, '-metadata:s:v', 'alpha_mode=1']);
  const { route, warning, output } = await cut(input, 'marked-cut.webm');
  expect(route).toBe('copy');
  expect(warning.filter((text) => text.includes('transparency'))).toEqual([]);
  expect(JSON.stringify(await ffprobe(output, ['-show_streams']))).not.toMatch(/alpha_mode"/i);
});

test('MP4 cannot hold transparency, and a warning says so', async () => {
  const { path: input } = await record('transparent.webm', [...VP8, '-pix_fmt', 'yuva420p']);
  expect((await cut(input, 'transparent-cut.mp4')).warning).toContain("left out the picture's transparency.");
});

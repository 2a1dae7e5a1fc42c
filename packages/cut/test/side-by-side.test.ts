import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { statSync } from 'node:fs';
import { detectSilence } from '@hushcut/core';
import { expect, test } from 'vitest';
import { APPLE_X265 } from '../../../test/support/apple.mjs';
import { expectCleanSplice } from '../../../test/support/clean-splice.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { x265 } from '../../../test/support/hevc.js';
import { makeRecording } from '../../../test/support/recording.js';
import { removeOnRoute } from '../../../test/support/routes.js';
import { longTest, matrix } from '../../../test/support/tiers.js';

const path = scratchFolder();
const TALK = { seconds: 11, sound: [[0, 11]], width: 128, height: 72 };
/** Ten spans, each of which starts inside a GOP of its own if those last about a second. */
const cutList = {
  version: 1,
  keep: Array.from({ length: 10 }, (_, at) => ({ start: (32 * at + 6) / 30, end: (32 * at + 25) / 30 })),
};
const x264 = (...more) => ['-c:v', 'libx264', '-preset', 'veryfast', '-qp', 18, '-sc_threshold', 0, ...more];

/** The commands with this pattern that `job` starts, and the most of them that run at once. */
async function watching(pattern, job) {
  const seen = { commands: [], most: 0 };
  const running = new Set();
  const onStart = (run) => {
    if (!pattern.test(run.command.join(' '))) return;
    seen.commands.push(run.command.join(' '));
    seen.most = Math.max(seen.most, running.add(run).size);
  };
  const onEnd = (run) => running.delete(run);
  subscribe('hushcut:process:start', onStart);
  subscribe('hushcut:process:end', onEnd);
  try {
    return Object.assign(seen, { value: await job() });
  } finally {
    unsubscribe('hushcut:process:start', onStart);
    unsubscribe('hushcut:process:end', onEnd);
  }
}
const SEAMS = /pipe:0 .*force_key_frames/;

test.each(
  matrix([
    ['H.264', 'mp4', x264('-g', 32)],
    ['H.264 with open GOPs', 'mkv', x264('-g', 32, '-x264-params', 'open-gop=1')],
    ["HEVC like Apple's", 'mov', x265(APPLE_X265, 'qp=18')],
    ['VP8', 'webm', ['-c:v', 'libvpx', '-g', 32, '-keyint_min', 32, '-b:v', '2M', '-qmin', 4, '-qmax', 4]],
    ['VP9', 'webm', ['-c:v', 'libvpx-vp9', '-g', 32, '-cpu-used', 5, '-b:v', 0, '-crf', 10]],
  ]),
)('%s has the same cut on 1, 2 and 8 cores, from as many encoders', async (name, extension, videoArgs) => {
  const { path: input } = await makeRecording(path(`${name}.${extension}`), { ...TALK, videoArgs });
  const cuts = [];
  for (const threads of [1, 2, 8]) {
    const output = path(`${name}-${threads}.${extension}`);
    const { value, commands, most } = await watching(SEAMS, () =>
      expectCleanSplice(input, output, { cutList, threads, hasStandIns: true }),
    );
    expect(most).toBeLessThanOrEqual(threads);
    expect(most).toBeGreaterThanOrEqual(Math.min(threads, 3));
    if (threads < 8) expect(commands.length).toBeLessThanOrEqual(4);
    cuts.push({ numbers: value.numbers, copied: value.result.copiedFrames, bytes: statSync(output).size });
  }
  for (const { numbers, copied, bytes } of cuts.slice(1)) {
    expect({ numbers, copied }).toEqual({ numbers: cuts[0].numbers, copied: cuts[0].copied });
    expect(bytes / cuts[0].bytes).toBeCloseTo(1, 1);
  }
});

test('a file with one keyframe is decoded once, however many cores there are', async () => {
  const { path: input } = await makeRecording(path('one.mp4'), { ...TALK, videoArgs: x264('-g', 999) });
  const options = { input, output: path('one-cut.mp4'), cutList, threads: 8 };
  expect((await watching(SEAMS, () => removeOnRoute('copy', options))).commands).toHaveLength(1);
});

longTest('x265 holds no frame of a seam back on a machine with many cores', async () => {
  const { path: input } = await makeRecording(path('hevc.mp4'), { ...TALK, videoArgs: x265() });
  const { commands } = await watching(SEAMS, () => removeOnRoute('copy', { input, output: path('hevc.mkv'), cutList }));
  const parameters = `${/x265-params:v (\S+)/.exec(commands[0])[1]}:pools=16:log-level=info`;
  const encoder = ['-c:v', 'libx265', '-tune', 'zerolatency', '-x265-params', parameters];
  const { log } = await ffmpeg(['-f', 'lavfi', '-i', 'color=s=640x360:d=0.04', ...encoder, '-f', 'null', '-']);
  expect(log).toMatch(/frame threads.*: 1 /);
});

test.each(['encode', 'decoded'])('the %s route holds its codecs to the threads that it has', async (route) => {
  const { path: input } = await makeRecording(path(`${route}.mp4`), { seconds: 1, sound: [[0, 1]] });
  const output = path(`${route}.h264.mkv`);
  const { commands } = await watching(/libx264|rawvideo/, () => removeOnRoute(route, { input, output, threads: 1 }));
  expect(commands.map((command) => / -threads 1 .* -i /.test(command))).toEqual(
    route === 'encode' ? [true] : [true, true],
  );
  // x264 writes its settings into the stream.
  expect((await ffmpeg(['-i', output, '-an', '-c', 'copy', '-f', 'h264', '-'])).stdout.includes(' threads=1 ')).toBe(
    true,
  );
});

test('pauses that are watched side by side get the same verdicts', async () => {
  // Sound fills the first second of every three. A box appears in the second pause, and moves in the fourth.
  const box = (x, when) => `drawbox=x=${x}:w=20:h=20:c=white:t=fill:enable='${when}'`;
  const picture = `color=gray:s=64x32:r=10:d=15,${box(4, 'between(t,5,10.95)')},${box(36, 'gte(t,11)')}`;
  const sound = "aevalsrc='0.3*sin(3000*t)*lt(mod(t,3),1)':s=16000:d=15";
  const input = path('moving.mov');
  await ffmpeg([
    '-f',
    'lavfi',
    '-i',
    picture,
    '-f',
    'lavfi',
    '-i',
    sound,
    ...x264('-g', 7),
    '-c:a',
    'pcm_s16le',
    input,
  ]);
  for (const threads of [1, 2, 8]) {
    const { value, most } = await watching(/flags=area/, () => detectSilence({ input, motion: true, threads }));
    expect(most).toBe(Math.min(threads, 5));
    expect(value.cutList.keep.map(({ start, end }) => Math.floor((start + end) / 2))).toEqual([0, 3, 5, 6, 9, 11, 12]);
  }
});

// Workloads for @hushcut/frames. Every contender is a whole process, and gives RGB frames of 398x224.
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { measuredNode } from './contenders.mjs';
import { ffmpeg } from './ffmpeg.mjs';
import { HOUR, TALK } from './recordings.mjs';

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
/** Debian's python3-av is for the system's Python. */
const PYTHON = '/usr/bin/python3';
const TO_RGB = ['-an', '-vf', 'scale=398:224', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'];
const SPREAD = 32;

function checkFrames(bytes, count) {
  if (Number(bytes) !== count * 398 * 224 * 3) throw new Error(`${bytes} bytes are not ${count} frames.`);
}

async function countOutput(args) {
  let bytes = 0;
  const run = ffmpeg(['-v', 'error', ...args], { stdin: 'ignore', buffer: false });
  run.stdout.on('data', ({ length }) => {
    bytes += length;
  });
  await run;
  return bytes;
}

const allFrames = ({ seconds, frameRate }) => seconds * frameRate;

const library = (job, frameCount) => ({
  async run(fixture) {
    const { stdout, peakBytes } = await measuredNode([beside('frames-job.mjs'), job, fixture.path]);
    checkFrames(stdout, frameCount(fixture));
    return { peakBytes };
  },
});

const seekEach = {
  async run(fixture) {
    for (let n = 0; n < SPREAD; n++) {
      const seconds = Math.floor(((n + 0.5) * allFrames(fixture)) / SPREAD) / fixture.frameRate;
      checkFrames(await countOutput(['-ss', seconds, '-i', fixture.path, '-frames:v', 1, ...TO_RGB]), 1);
    }
  },
};

const pyav = {
  run: async ({ path }) =>
    checkFrames((await execa(PYTHON, [beside('pyav-spread.py'), path], { timeout: 60_000 })).stdout, SPREAD),
};
const hasPyav = !(await execa(PYTHON, ['-c', 'import av'], { reject: false })).failed;
const decodeAll = {
  run: async (fixture) => checkFrames(await countOutput(['-i', fixture.path, ...TO_RGB]), allFrames(fixture)),
};
const overFrames = (name) => (of) => of[name].seconds / of.frames.seconds;

export const FRAME_WORKLOADS = {
  'frames-spread': {
    fixture: TALK,
    contenders: { 'ffmpeg-ss': seekEach, ...(hasPyav && { pyav }), frames: library('spread', () => SPREAD) },
    targets: [
      { label: 'speed over one `ffmpeg -ss` a frame', value: overFrames('ffmpeg-ss'), atLeast: 4 },
      ...(hasPyav ? [{ label: 'speed over PyAV', value: overFrames('pyav'), atLeast: 1 }] : []),
    ],
  },
  'frames-iterate': {
    fixture: TALK,
    contenders: { ffmpeg: decodeAll, frames: library('iterate', allFrames) },
    targets: [
      {
        label: 'time over ffmpeg decoding to a pipe',
        value: (of) => of.frames.seconds / of.ffmpeg.seconds,
        atMost: 1.2,
      },
      { label: 'peak memory of Node, for 963 MB of frames', value: (of) => of.frames.peakBytes / 1e6, unit: 'MB' },
    ],
  },
  'frames-last': {
    fixture: HOUR,
    contenders: {
      ffmpeg: { once: true, run: ({ path }) => ffmpeg(['-i', path, '-an', '-f', 'null', '-']) },
      frames: library('last', () => 1),
    },
    targets: [{ label: 'the last frame of an hour: speed over decoding the hour', value: overFrames('ffmpeg') }],
  },
};

import { BATCH_WORKLOADS } from './batch.mjs';
import { autoEditor, ffmpegToPipe, hushcut, hushcutToPipe, recipe } from './contenders.mjs';
import { floor } from './floor.mjs';
import { FRAME_WORKLOADS } from './frames.mjs';
import { PART_WORKLOADS } from './parts.mjs';
import { TALK } from './recordings.mjs';
import { SCALE_WORKLOADS } from './scale.mjs';

const X265 = ['-c:v', 'libx265', '-preset', 'veryfast', '-x265-params', 'log-level=error'];
/** Whole groups, so that it loops. */
const HEVC_CLIP = { ...TALK, seconds: 10, videoOptions: [...X265, '-pix_fmt', 'yuv420p'] };
const HARD_CLIP = { ...TALK, seconds: 25, groupFrames: 250 };

const speedOver = (baseline, name, label, limit) => ({
  label,
  value: (of) => of[baseline].seconds / of[name].seconds,
  atLeast: limit,
});
const timeOver = (baseline, name, label, limit) => ({
  label,
  value: (of) => of[name].seconds / of[baseline].seconds,
  atMost: limit,
});
const memory = (name, label) => ({ label, value: (of) => of[name].peakBytes / 1e6, unit: 'MB', atMost: 200 });

const rival = await autoEditor();

/**
 * A workload runs its contenders on its fixture. A target's `value` gets each contender's `{ seconds, peakBytes }`
 * by name, and is held to `atLeast` or `atMost`; with neither, it is only reported.
 */
export const WORKLOADS = {
  main: {
    fixture: TALK,
    contenders: {
      ...{ recipe: recipe(), default: hushcut(), floor: floor(), reencode: { ...hushcut('--reencode'), once: true } },
      ...(rival && { 'auto-editor': rival }),
    },
    targets: [
      speedOver('recipe', 'default', "speed over the recipe's", 5),
      timeOver('floor', 'default', "time over the floor's", 1.25),
      ...(rival ? [speedOver('auto-editor', 'default', `speed over ${rival.label}`)] : []),
      timeOver('recipe', 'reencode', "`--reencode`: time over the recipe's", 1.1),
      memory('default', 'peak memory of Node'),
      memory('reencode', '`--reencode`: peak memory of Node'),
    ],
  },
  hevc: {
    fixture: { ...TALK, loops: HEVC_CLIP },
    contenders: { recipe: recipe([...X265, '-crf', 22]), default: hushcut() },
    targets: [speedOver('recipe', 'default', 'speed over the recipe with x265', 5)],
  },
  hard: {
    fixture: { ...HARD_CLIP, loops: HARD_CLIP, seconds: 50, soundSeconds: [1.5, 2.5], pauseSeconds: [0.8, 1.2] },
    contenders: { recipe: recipe(), default: hushcut() },
    targets: [speedOver('recipe', 'default', "speed over the recipe's", 1)],
  },
  'mostly-silent': {
    fixture: { ...TALK, loops: TALK, seconds: 120, soundSeconds: [2, 4], pauseSeconds: [5, 9] },
    contenders: { recipe: recipe(), reencode: hushcut('--reencode') },
    targets: [speedOver('recipe', 'reencode', "`--reencode`: speed over the recipe's", 1.25)],
  },
  raw: {
    fixture: TALK,
    contenders: { ffmpeg: ffmpegToPipe, hushcut: hushcutToPipe },
    targets: [timeOver('ffmpeg', 'hushcut', 'raw NUT to a pipe: time over decoding the whole file', 1)],
  },
  ...PART_WORKLOADS,
  ...FRAME_WORKLOADS,
  ...SCALE_WORKLOADS,
  ...BATCH_WORKLOADS,
};

import { ALIGN_WORKLOADS } from './align.mjs';
import { APPLE_WORKLOADS } from './apple.mjs';
import { BATCH_WORKLOADS } from './batch.mjs';
import { BROWSER_WORKLOADS } from './browser.mjs';
import { ffmpegToPipe, hushcut, hushcutToPipe, recipe, rivals } from './contenders.mjs';
import { EVERYDAY_WORKLOADS } from './everyday.mjs';
import { FRAME_WORKLOADS } from './frames.mjs';
import { PART_WORKLOADS } from './parts.mjs';
import { CLIP, HARD, TALK, X265 } from './recordings.mjs';
import { SCALE_WORKLOADS } from './scale.mjs';
import { encodedShare, memory, size, speedOver, timeOver, worstFrame } from './targets.mjs';
import { VOICE_WORKLOADS } from './voice.mjs';
import { ZOOM_WORKLOADS } from './zoom.mjs';

const HEVC_CLIP = { ...CLIP, seconds: 10, videoOptions: [...X265, '-pix_fmt', 'yuv420p'] };
const OUTPUT_FIGURES = [size(), encodedShare, worstFrame()];

/** A workload runs its contenders on its fixture, and reports its targets. */
export const WORKLOADS = {
  main: {
    fixture: TALK,
    contenders: {
      recipe: recipe(),
      default: hushcut(),
      reencode: { ...hushcut('--reencode'), once: true },
      ...rivals.contenders,
    },
    targets: [
      speedOver('recipe', 'default', "speed over the recipe's", 10),
      ...OUTPUT_FIGURES,
      ...rivals.targets,
      timeOver('recipe', 'reencode', "`--reencode`: time over the recipe's", 1.1),
      memory('default', 'peak memory of Node'),
      memory('reencode', '`--reencode`: peak memory of Node'),
    ],
  },
  ...EVERYDAY_WORKLOADS,
  ...APPLE_WORKLOADS,
  ...BROWSER_WORKLOADS,
  hevc: {
    fixture: { ...TALK, loops: HEVC_CLIP },
    contenders: { recipe: recipe([...X265, '-crf', 22]), default: hushcut() },
    targets: [speedOver('recipe', 'default', 'speed over the recipe with x265', 5), ...OUTPUT_FIGURES],
  },
  ...ZOOM_WORKLOADS,
  hard: {
    fixture: HARD,
    contenders: { recipe: recipe(), default: hushcut() },
    targets: [speedOver('recipe', 'default', "speed over the recipe's", 4), ...OUTPUT_FIGURES],
  },
  'mostly-silent': {
    fixture: { ...TALK, soundSeconds: [2, 4], pauseSeconds: [5, 9] },
    contenders: { recipe: recipe(), reencode: hushcut('--reencode') },
    targets: [speedOver('recipe', 'reencode', "`--reencode`: speed over the recipe's", 1.25)],
  },
  raw: {
    fixture: TALK,
    contenders: { ffmpeg: ffmpegToPipe, hushcut: hushcutToPipe },
    targets: [timeOver('ffmpeg', 'hushcut', 'raw NUT to a pipe: time over decoding the whole file', 1)],
  },
  ...VOICE_WORKLOADS,
  ...PART_WORKLOADS,
  ...FRAME_WORKLOADS,
  ...SCALE_WORKLOADS,
  ...BATCH_WORKLOADS,
  ...ALIGN_WORKLOADS,
};

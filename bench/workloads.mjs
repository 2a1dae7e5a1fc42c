import { hushcut, recipe } from './contenders.mjs';

const TALK = {
  seed: 1,
  seconds: 120,
  size: '1920x1080',
  frameRate: 30,
  groupFrames: 60,
  videoOptions: ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p'],
  soundSeconds: [3, 14],
  pauseSeconds: [0.8, 5],
};

/**
 * A workload runs its contenders on its fixture. A target's `value` gets each contender's `{ seconds, peakBytes }`
 * by name, and is held to `atLeast` or `atMost`; with neither, it is only reported.
 */
export const WORKLOADS = {
  main: {
    fixture: TALK,
    contenders: { recipe: recipe(), default: hushcut(), reencode: hushcut('--reencode') },
    targets: [
      { label: "default: speed over the recipe's", value: (of) => of.recipe.seconds / of.default.seconds, atLeast: 4 },
      {
        label: "`--reencode`: time over the recipe's",
        value: (of) => of.reencode.seconds / of.recipe.seconds,
        atMost: 1.1,
      },
      { label: 'default: peak memory of Node', value: (of) => of.default.peakBytes / 1e6, unit: 'MB', atMost: 200 },
      {
        label: '`--reencode`: peak memory of Node',
        value: (of) => of.reencode.peakBytes / 1e6,
        unit: 'MB',
        atMost: 200,
      },
    ],
  },
};

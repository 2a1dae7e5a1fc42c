import { hushcut, recipe } from './contenders.mjs';
import { TALK } from './recordings.mjs';
import { SCALE_WORKLOADS } from './scale.mjs';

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
  ...SCALE_WORKLOADS,
};

// A target's `value` gets each contender's results by name, and is held to `atLeast` or `atMost`; with neither, it is
// only reported. Under `--cores`, the limits in `estimated` hold instead.
// It is left out of the report if a contender that it reads did not run.

export const speedOver = (baseline, name, label, limit) => ({
  label,
  value: (of) => of[baseline].seconds / of[name].seconds,
  atLeast: limit,
});

export const speedOverRecipe = (measured, estimated) => ({
  ...speedOver('recipe', 'default', "speed over the recipe's", measured),
  estimated: { atLeast: estimated },
});

export const timeOver = (baseline, name, label, limit) => ({
  label,
  value: (of) => of[name].seconds / of[baseline].seconds,
  atMost: limit,
});

export const memory = (name, label) => ({
  label,
  value: (of) => of[name].peakBytes / 1e6,
  unit: 'MB',
  atMost: 200,
  estimated: { atMost: 400 },
});

export const size = (limit) => ({
  label: "bytes a second over the source's",
  value: (of) => of.default.sizeRatio,
  atMost: limit,
});

export const encodedShare = { label: 'frames encoded', value: (of) => 100 * of.default.encodedShare, unit: '%' };

/** Measured only under `--quality`. */
export const worstFrame = (limit) => ({
  label: 'PSNR of the worst frame against the source',
  value: (of) => of.default.worstFrameDb,
  unit: 'dB',
  atLeast: limit,
});

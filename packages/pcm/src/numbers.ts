export const clamp = (value: number, least = 0, most = 1): number => Math.min(most, Math.max(least, value));

/** The value that has this share of them under it. Undefined if there are none. */
export const quantile = (values: ArrayLike<number>, share: number): number | undefined =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];

/** The interquartile range. */
export const spreadOf = (values: ArrayLike<number>): number =>
  (quantile(values, 0.75) ?? 0) - (quantile(values, 0.25) ?? 0);

/** The whole numbers from one up to, but not with, another. */
export const range = (from: number, to: number): number[] =>
  Array(to - from)
    .fill(from)
    .map((first, at) => first + at);

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] as number) * (b[at] as number);
  return sum;
}

/** The energy of the steps from each sample to the next, which leave out DC, rumble and hum. It is added to `least`. */
export function slopeEnergy(samples: Float32Array, from = 0, to = samples.length, least = 0): number {
  let energy = least;
  for (let at = from + 1; at < to; at++) energy += ((samples[at] as number) - (samples[at - 1] as number)) ** 2;
  return energy;
}

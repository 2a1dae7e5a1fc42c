/**
 * The weight of a sample that lies `distance` samples from an instant: a sinc under a Hann window that ends `reach`
 * samples away. `cutoff` is the share of the band that passes.
 */
export function windowedSinc(distance: number, reach: number, cutoff = 1): number {
  const angle = Math.PI * cutoff * distance;
  return (angle === 0 ? 1 : Math.sin(angle) / angle) * Math.cos((Math.PI * distance) / (2 * reach)) ** 2;
}

export interface SincBankOptions {
  /** How many samples to each side of an instant give its value. */
  readonly reach: number;
  /** How many instants there are from one sample to the next. */
  readonly phaseCount: number;
  /** The share of the band that passes. Default 1. */
  readonly cutoff?: number;
  /** How far one filter starts after the last, with zeros between. Default twice `reach`. */
  readonly stride?: number;
}

/** A filter for each phase, scaled to keep a steady level as it is. Its first tap is `reach - 1` samples back. */
export function sincBank({ reach, phaseCount, cutoff = 1, stride = 2 * reach }: SincBankOptions): Float32Array {
  const bank = new Float32Array(phaseCount * stride);
  for (let phase = 0; phase < phaseCount; phase++) {
    const taps = Array.from({ length: 2 * reach }, (_, tap) =>
      windowedSinc(tap - (reach - 1) - phase / phaseCount, reach, cutoff),
    );
    const sum = taps.reduce((total, tap) => total + tap);
    for (const [at, tap] of taps.entries()) bank[phase * stride + at] = tap / sum;
  }
  return bank;
}

import { windowedSinc } from '@hushcut/pcm';

/** Samples on each side of an interpolated one. */
export const REACH = 16;
/** A peak between samples is taken to pass them by no more than this much of the largest second difference nearby. */
const MOST_OVERSHOOT = 0.5;

/** A meter's three instants between two samples miss the peaks of sibilants at 16 kHz. */
const PHASE_COUNT = 5;
/** Windowed sincs: for each tap, its weight at each instant. */
const TAPS = Float64Array.from({ length: 2 * REACH * PHASE_COUNT }, (_, index) => {
  const sixths = (index % PHASE_COUNT) + 1;
  return windowedSinc(Math.floor(index / PHASE_COUNT) - (REACH - 1) - sixths / 6, REACH);
});

/** The largest value between a sample and the next of its channel. 0 too near an end of `samples` to tell. */
export function peakAfter(samples: Float32Array, at: number, stride: number): number {
  if (at < (REACH - 1) * stride || at + REACH * stride >= samples.length) return 0;
  // Each instant has a sum of its own, so that none waits for another.
  const taps = TAPS;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let e = 0;
  for (let tap = 0, from = at - (REACH - 1) * stride; tap < taps.length; tap += PHASE_COUNT, from += stride) {
    const sample = samples[from] as number;
    a += sample * (taps[tap] as number);
    b += sample * (taps[tap + 1] as number);
    c += sample * (taps[tap + 2] as number);
    d += sample * (taps[tap + 3] as number);
    e += sample * (taps[tap + 4] as number);
  }
  return Math.max(Math.abs(a), Math.abs(b), Math.abs(c), Math.abs(d), Math.abs(e));
}

/** The true peak from `start` to `end`, or `least` if that is higher. There must be `REACH` samples to each side. */
export function truePeak(samples: Float32Array, start: number, end: number, stride: number, least: number): number {
  let largest = 0;
  let bend = 0;
  for (let at = start; at < end + stride; at++) {
    const sample = samples[at] as number;
    const second = Math.abs((samples[at - stride] as number) - 2 * sample + (samples[at + stride] as number));
    if (second > bend) bend = second;
    if (Math.abs(sample) > largest) largest = Math.abs(sample);
  }
  if (largest + bend * MOST_OVERSHOOT <= least) return least;
  let peak = Math.max(least, largest);
  for (let at = start; at < end; at++) {
    const near = peak - bend * MOST_OVERSHOOT;
    if (Math.abs(samples[at] as number) > near || Math.abs(samples[at + stride] as number) > near)
      peak = Math.max(peak, peakAfter(samples, at, stride));
  }
  return peak;
}

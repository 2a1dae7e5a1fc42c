import type { Rational } from '@hushcut/nut';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';

/** Output timestamps start here rather than at zero: NUT has no negative ones for the first frame's lead-in. */
export const OUTPUT_ORIGIN_SECONDS = 1;

export const FLICKS_TIME_BASE: Rational = { num: 1, den: FLICKS_PER_SECOND };

/** The length of one tick, which need not be a whole number of flicks. */
export function tickFlicks(timeBase: Rational): number {
  return (FLICKS_PER_SECOND * timeBase.num) / timeBase.den;
}

/** The length of one frame, which need not be a whole number of flicks. */
export function frameFlicks(frameRate: Rational): number {
  return (FLICKS_PER_SECOND * frameRate.den) / frameRate.num;
}

export function samplesToFlicks(samples: number, sampleRate: number): number {
  return Math.round(samples * (FLICKS_PER_SECOND / sampleRate));
}

export function flicksToSamples(flicks: number, sampleRate: number): number {
  return Math.round(flicks / (FLICKS_PER_SECOND / sampleRate));
}

/** A time base in which every frame at this rate starts on a tick, and any other instant is within 17 µs of one. */
export function outputTimeBase(frameRate: Rational): Rational {
  return { num: 1, den: frameRate.num * Math.ceil(30_000 / frameRate.num) };
}

import { correlate } from './correlate.js';
import { RATE, type Tape } from './tape.js';

/** How far from the expected lag a probe looks. With its length, that makes a power of two. */
export const REACH = RATE / 4;
export const PROBE_SAMPLES = 16_384 - REACH;
/** How far a true peak stands out of the rest, in standard deviations. Chance reaches about 4. */
const LEAST_PROMINENCE = 7;

/** At `sample` of one tape, the other is `lag` samples behind: it began that much later. */
export interface Probe {
  readonly sample: number;
  readonly lag: number;
}

/** Without it, the edges of two excerpts would fit each other. */
const taper = (at: number): number => Math.fround(Math.min(1, (8 * Math.min(at, PROBE_SAMPLES - at)) / PROBE_SAMPLES));

const excerpt = (tape: Tape, sample: number): Float32Array =>
  tape.read(sample, PROBE_SAMPLES).map((value, at) => value * taper(at));

/** Compares the waves of a few seconds, and gives their lag if they share a sound. */
export function probeLag(known: Tape, other: Tape, { sample, lag }: Probe): Probe | undefined {
  // A microphone may be wired either way round.
  const fits = correlate(excerpt(known, sample), excerpt(other, sample - lag), REACH, true).map(Math.abs);
  const peak = Math.max(...fits);
  const deviation = Math.sqrt(fits.reduce((sum, fit) => sum + fit * fit, 0) / fits.length);
  if (!(peak > LEAST_PROMINENCE * deviation)) return undefined;
  return { sample: sample + PROBE_SAMPLES / 2, lag: lag + fits.indexOf(peak) - REACH };
}

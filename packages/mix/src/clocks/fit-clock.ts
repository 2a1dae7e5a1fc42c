import { quantile } from '@hushcut/pcm/internal';
import type { Clock, ClockStretch } from '@hushcut/timeline';
import type { Probe } from './probe-lag.js';
import { RATE } from './tape.js';

/** Lags this close are the same. */
const SAME_SAMPLES = RATE * 0.0015;
/** How many probes to each side must bear out a jump. */
const WITNESS_COUNT = 30;
/** Fewer probes tell no slope. */
const LEAST_SLOPE_PROBES = 5;
/** Less drift than this from first to last is the probes' own error. */
const LEAST_DRIFT_SAMPLES = RATE * 0.001;

const median = (values: number[]): number => quantile(values, 0.5) ?? 0;
const slopeOf = (a: Probe, b: Probe): number => (b.lag - a.lag) / (b.sample - a.sample);

/** The drift by neighbouring probes alone, which a jump does not mislead. */
export const roughSlope = (probes: readonly Probe[]): number =>
  probes.length < LEAST_SLOPE_PROBES ? 0 : median(probes.slice(1).map((b, at) => slopeOf(probes[at] as Probe, b)));

export const agree = (a: Probe, b: Probe, slope: number): boolean =>
  Math.abs(b.lag - a.lag - slope * (b.sample - a.sample)) <= SAME_SAMPLES;

/**
 * Parts the probes where the lag jumps. Speakers who sit apart have lags of their own, so a change is a jump only if the
 * lag does not come back.
 */
function splitAtJumps(probes: readonly Probe[], slope: number): Probe[][] {
  const near = (at: number): Probe[] => probes.slice(Math.max(0, at - WITNESS_COUNT), at + WITNESS_COUNT);
  const sure = probes.filter((a, at) => near(at).some((b) => a !== b && agree(a, b, slope)));
  const runs: Probe[][] = [];
  for (const [at, probe] of sure.entries()) {
    const [before = [], after] = [runs.at(-1)?.slice(-WITNESS_COUNT), sure.slice(at, at + WITNESS_COUNT)];
    if (before.some((a) => after.some((b) => agree(a, b, slope)))) runs.at(-1)?.push(probe);
    else runs.push([probe]);
  }
  return runs.length > 0 ? runs : [[...probes]];
}

/** The Theil-Sen estimate: the median slope of all pairs within a run, which passes over stray probes. */
function commonSlope(runs: readonly Probe[][]): number {
  const probes = runs.flat();
  if (probes.length < LEAST_SLOPE_PROBES) return 0;
  const slope = median(runs.flatMap((run) => run.flatMap((a, at) => run.slice(at + 1).map((b) => slopeOf(a, b)))));
  const spanSamples = (probes.at(-1) as Probe).sample - (probes[0] as Probe).sample;
  return Math.abs(slope) * spanSamples < LEAST_DRIFT_SAMPLES ? 0 : slope;
}

/** The other tape's clock on the known one's, from probes in order. */
export function fitClock(probes: readonly Probe[]): Clock {
  const runs = splitAtJumps(probes, roughSlope(probes));
  const slope = commonSlope(runs);
  // known = own + lag, and lag = base + slope × known.
  const rate = 1 / (1 - slope);
  const stretches = runs.map((run, index): ClockStretch => {
    const { sample, lag, changeSample = sample - lag } = run[0] as Probe;
    const base = median(run.map((probe) => probe.lag - slope * probe.sample));
    return { startSeconds: index === 0 ? 0 : changeSample / RATE, offsetSeconds: (rate * base) / RATE };
  });
  return { rate, stretches };
}

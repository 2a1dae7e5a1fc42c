import { clamp, slopeEnergy } from '@hushcut/pcm/internal';
import { correlate, PROBE_SAMPLES, type Probe, probeLag } from './probe-lag.js';
import { RATE, type Tape } from './tape.js';

export const MOST_APART_SECONDS = 600;
/** How much of each tape is searched. It leaves ten minutes in common at the widest lag, and takes 19 MB. */
const HEAD_SAMPLES = 2 * MOST_APART_SECONDS * RATE;
const STEP_SAMPLES = RATE / 50;
const CANDIDATE_COUNT = 4;
const PROBE_COUNT = 16;
/** Probes of one true lag agree this well, the distance between microphones included, but for drift. */
const AGREEMENT_SAMPLES = RATE / 25;
const MOST_DRIFT = 500e-6;

/** The start of a tape, or of what it has from `fromSample` on. */
export interface Head {
  readonly tape: Tape;
  readonly fromSample: number;
  /** Where it ends on the tape. */
  readonly sampleCount: number;
  /** How the level rises and falls from step to step, which is alike in any microphone at any gain. */
  readonly contour: Float32Array;
}

export async function readHead(tape: Tape, fromSample = 0): Promise<Head> {
  const sampleCount = Math.min(fromSample + HEAD_SAMPLES, await tape.wind(fromSample + HEAD_SAMPLES));
  const samples = tape.read(fromSample, Math.max(0, sampleCount - fromSample));
  const levels = new Float32Array(Math.floor(samples.length / STEP_SAMPLES)).map((_, step) =>
    Math.log(slopeEnergy(samples, step * STEP_SAMPLES, (step + 1) * STEP_SAMPLES, 1e-12)),
  );
  const contour = levels.map((level, step) => clamp(level - (levels[step - 2] ?? level), -2, 2));
  return { tape, fromSample, sampleCount, contour };
}

/** A probe near a lag that another bears out. */
function confirm(known: Head, other: Head, lag: number): Probe | undefined {
  const start = Math.max(0, lag) + PROBE_SAMPLES / 2;
  const room = Math.max(0, Math.min(known.sampleCount, other.sampleCount + lag) - start - PROBE_SAMPLES / 2);
  const count = Math.min(PROBE_COUNT, 2 + Math.floor((2 * room) / PROBE_SAMPLES));
  const probes: Probe[] = [];
  for (let at = 0; at < count; at++) {
    const probe = probeLag(known.tape, other.tape, { sample: start + Math.round((room * at) / (count - 1)), lag });
    if (!probe) continue;
    const isAlike = (earlier: Probe): boolean =>
      Math.abs(probe.lag - earlier.lag) <= AGREEMENT_SAMPLES + MOST_DRIFT * (probe.sample - earlier.sample);
    if (probes.some(isAlike)) return probe;
    probes.push(probe);
  }
  return undefined;
}

/** The levels suggest a few lags, and the waves must bear one out. Undefined if they bear out none. `other` is from its start. */
export function findAnchor(known: Head, other: Head): Probe | undefined {
  const longest = Math.max(known.contour.length, other.contour.length);
  const reach = Math.min(longest, ((MOST_APART_SECONDS + 1) * RATE) / STEP_SAMPLES);
  const fits = correlate(known.contour, other.contour, reach);
  for (let candidate = 0; candidate < CANDIDATE_COUNT; candidate++) {
    const best = fits.indexOf(fits.reduce((most, fit) => Math.max(most, fit)));
    const anchor = confirm(known, other, known.fromSample + (best - reach) * STEP_SAMPLES);
    if (anchor) return anchor;
    fits.fill(-Infinity, Math.max(0, best - 5), best + 6);
  }
  return undefined;
}

import { clamp, quantile } from '@hushcut/pcm/internal';
import { RATE, type Step } from './windows.js';

/** What is known of a step. The levels run from 0 in a pause to 1 at a peak, whatever the microphone and the room. */
export type Features = readonly [
  level: number,
  firstOverLow: number,
  secondOverFirst: number,
  highOverSecond: number,
  logChangeDb: number,
];

/** The voice's murmur, its first and second formants, and hiss. */
const BANDS_HZ = [350, 900, 2000, 5500];
/** A band's floor is a quantile of the window, and its peak one of the steps within reach. */
const FLOOR_SHARE = 0.08;
const PEAK = { share: 0.95, reach: 100 };
const RANGE_DB = { least: 12, most: 35 };
const MOST_LEVEL = 1.2;
/** The change at a step is between so many before it and after it. */
const CHANGE_STEPS = 3;

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** A biquad with a Q of 1. */
function bandPass(hz: number): (sample: number) => number {
  const angle = (2 * Math.PI * hz) / RATE;
  const alpha = Math.sin(angle) / 2;
  const feedback = (2 * Math.cos(angle)) / (1 + alpha);
  const damping = (1 - alpha) / (1 + alpha);
  const state = { last: 0, earlier: 0 };
  return (sample) => {
    const { last, earlier } = state;
    state.last = sample + feedback * last - damping * earlier;
    state.earlier = last;
    return state.last - earlier;
  };
}

/** It takes two filters to keep rumble out. */
function bandDbs(steps: readonly Step[], hz: number): number[] {
  const [first, second] = [bandPass(hz), bandPass(hz)];
  return steps.map(({ samples }) => 10 * Math.log10(samples.reduce((sum, x) => sum + second(first(x)) ** 2, 1e-10)));
}

function toLevels(dbs: readonly number[]): number[] {
  const floorDb = quantile(dbs, FLOOR_SHARE) as number;
  return dbs.map((db, at) => {
    const near = dbs.slice(Math.max(0, at - PEAK.reach), at + PEAK.reach);
    const peakDb = Math.max(floorDb + RANGE_DB.least, quantile(near, PEAK.share) as number);
    return clamp(1 + (db - peakDb) / Math.min(RANGE_DB.most, peakDb - floorDb), 0, MOST_LEVEL);
  });
}

export function featuresOf(steps: readonly Step[]): Features[] {
  const bands = BANDS_HZ.map((hz) => bandDbs(steps, hz));
  const levels = bands.map(toLevels);
  return steps.map((_, at) => {
    const [low = 0, first = 0, second = 0, high = 0] = levels.map((band) => band[at]);
    const changeOf = (dbs: number[]): number =>
      mean(dbs.slice(at + 1, at + 1 + CHANGE_STEPS)) - mean(dbs.slice(Math.max(0, at - CHANGE_STEPS), at)) || 0;
    const change = Math.log1p(Math.hypot(...bands.map(changeOf)));
    return [(low + first + second) / 3, first - low, second - first, high - second, change];
  });
}

import { fromSteps } from '@hushcut/decide';

const LOWEST_INT16 = -32_768;
const SAMPLE_COUNT = 20_000;

/** Lower levels are not worth any height. */
const MOST_RANGE_DB = 50;
/** A track that is all noise, or all one tone, has no floor of its own to go by. */
const LEAST_RANGE_DB = 12;
const STEADY_FLOOR_DB = -45;

/** The levels that a waveform's height spans. */
export interface Scale {
  floorDb: number;
  topDb: number;
}

/** From the noise floor to the loudest syllables, so that words stand out in a noisy room. */
export function scaleOf(levels: Int16Array): Scale {
  const levelAt = (sample: number): number =>
    levels[Math.floor((sample * levels.length) / SAMPLE_COUNT)] ?? LOWEST_INT16;
  const sorted = Int16Array.from({ length: SAMPLE_COUNT }, (_, sample) => levelAt(sample)).sort();
  const percentile = (share: number): number => fromSteps(sorted[Math.floor(share * SAMPLE_COUNT)] as number);
  const topDb = percentile(0.9995);
  const noiseDb = percentile(0.08);
  const isSteady = topDb - noiseDb < LEAST_RANGE_DB / 2;
  const floorDb = Math.max(topDb - MOST_RANGE_DB, isSteady ? Math.min(noiseDb, STEADY_FLOOR_DB) : noiseDb);
  return { floorDb, topDb: Math.max(topDb, floorDb + LEAST_RANGE_DB, STEADY_FLOOR_DB) };
}

/** From 0 to 1. */
export const heightOf = (db: number, { floorDb, topDb }: Scale): number =>
  Math.max(0, Math.min(1, (db - floorDb) / (topDb - floorDb)));

/** The highest level from one window up to another, or of the first alone. */
export function peakDb(levels: Int16Array, first: number, end: number): number {
  let steps = levels[first] ?? LOWEST_INT16;
  for (let window = first + 1, last = Math.min(end, levels.length); window < last; window++) {
    steps = Math.max(steps, levels[window] as number);
  }
  return fromSteps(steps);
}

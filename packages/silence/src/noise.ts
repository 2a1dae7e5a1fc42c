import { LOWEST_DB, STEP_DB } from './histogram.js';
import type { Profile } from './profile.js';

const BAND_DB = 3;
/** Just under two, as the first has faded a little by the time a stream brings the second. */
const MIN_BLOCKS = 1.9;
const MIN_SHARE = 0.01;

/** A steady level that the recording rests on. */
export interface Noise {
  readonly db: number;
  /** Its own windows stay under this. */
  readonly ceilingDb: number;
  /** A level under this is not this noise. */
  readonly bottomDb: number;
  readonly blocks: number;
}

function commonestDb({ steady }: Profile, fromDb: number, toDb: number): number {
  let best = { db: fromDb, weight: 0 };
  for (let db = fromDb; db < toDb; db += STEP_DB) {
    const weight = steady.between(db, db + STEP_DB) + steady.between(db - STEP_DB, db + 2 * STEP_DB);
    if (weight > best.weight) best = { db, weight };
  }
  return best.db;
}

/** The lowest level at which the sound often holds still, unless it often goes lower yet. */
export function findNoise(profile: Profile): Noise | undefined {
  const { steady, steadyPeaks, lows, highs } = profile;
  const neededBlocks = Math.max(MIN_BLOCKS, MIN_SHARE * highs.between());
  let fromDb = LOWEST_DB;
  while (steady.between(fromDb, fromDb + BAND_DB) < neededBlocks) {
    fromDb += 2 * STEP_DB;
    if (fromDb > 0) return undefined;
  }
  const db = commonestDb(profile, fromDb, fromDb + 2 * BAND_DB);
  const near = [db - STEP_DB, db + 2 * STEP_DB] as const;
  const peakDb = steadyPeaks.between(...near) / steady.between(...near);
  // The loudest of a block's windows lies about two standard deviations up, so this is over four.
  const swingDb = Math.max(1, Math.min(2.3 * peakDb, peakDb + 3));
  const bottomDb = db - swingDb - BAND_DB;
  const blocks = steady.between(db - BAND_DB, db + BAND_DB);
  return lows.between(LOWEST_DB, bottomDb) > 1 + blocks / 2
    ? undefined
    : { db, ceilingDb: db + swingDb, bottomDb, blocks };
}

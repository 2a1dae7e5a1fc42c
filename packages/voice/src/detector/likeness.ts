import { type Moment, PER_SECOND, toDb } from './moment.js';

/**
 * A logistic regression, of far, reverberant and whispering voices against typing, music, birds and paper. No measure tells
 * them apart alone: a hall holds a voice's partials as a piano does, and a whisper is as high and toneless as paper.
 */
const WEIGHTS = {
  logChance: 1.7,
  sameness: -12,
  lowShareDb: 0.42,
  crestDb: -2.3,
  aboveBackgroundDb: 0.28,
  seconds: 2,
};
const BIAS = 5.3;
/** Beyond these, a measure says no more. The chance is counted in thresholds. */
const CHANCE = { least: 0.01, most: 1.5 };
const ABOVE_BACKGROUND_DB = { least: 0, most: 12 };

const clamp = (value: number, { least, most }: { least: number; most: number }): number =>
  Math.min(most, Math.max(least, value));

/** The log odds that these moments, which the network missed or doubted, are speech. */
export function speechLikeness(moments: readonly Moment[], backgroundPower: number, threshold: number): number {
  const sum = { count: 0, power: 0, logChance: 0, sameness: 0, lowShareDb: 0, crestDb: 0 };
  for (const { timbre, power, probability } of moments) {
    if (!timbre) continue;
    sum.count++;
    sum.power += power;
    // The network is far from sure of such a voice, but still gives it ten times the chance that it gives a noise.
    sum.logChance += Math.log(clamp(probability / threshold, CHANCE));
    sum.sameness += timbre.sameness;
    sum.lowShareDb += timbre.lowShareDb;
    // A stroke is brief, and would be lost in a mean over time.
    sum.crestDb += timbre.crestDb * power;
  }
  if (sum.count === 0) return -Infinity;
  const aboveBackgroundDb = toDb(sum.power / sum.count) - toDb(backgroundPower);
  return (
    BIAS +
    (WEIGHTS.logChance * sum.logChance) / sum.count +
    (WEIGHTS.sameness * sum.sameness) / sum.count +
    (WEIGHTS.lowShareDb * sum.lowShareDb) / sum.count +
    (WEIGHTS.crestDb * sum.crestDb) / sum.power +
    WEIGHTS.aboveBackgroundDb * clamp(aboveBackgroundDb, ABOVE_BACKGROUND_DB) +
    (WEIGHTS.seconds * sum.count) / PER_SECOND
  );
}

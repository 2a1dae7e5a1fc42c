import { quantile } from '@hushcut/pcm/internal';
import type { TimeMap } from '@hushcut/timeline';
import { ownMoments } from './bleed.js';
import { keptMoments, type LoudnessBlocks } from './gain.js';
import { integratedLufs, speakerGauge } from './gate.js';

/** More would mostly bring up noise. */
const MOST_LIFT_DB = 30;
/** A track that stays this near to its quietest holds only noise. */
const NOISE_RANGE_LU = 6;

/**
 * The gain that brings each speaker level with the loudest. A track in which nobody speaks gets none, and nor does one
 * that only hears the others.
 */
export function balanceGainsDb(voices: readonly LoudnessBlocks[], cuts: TimeMap): number[] {
  const microphones = voices.map((blocks) => {
    const moments = keptMoments(blocks, cuts);
    const floorDb = (quantile(blocks.levels, 0.1) ?? 0) / 100;
    return { moments, lufs: speakerGauge(moments)(moments), noiseLufs: floorDb + NOISE_RANGE_LU };
  });
  const speakers = microphones.map(({ moments, lufs, noiseLufs }) => {
    if (!(lufs > noiseLufs)) return undefined;
    const louder = microphones.filter((other) => other.lufs > lufs && other.lufs > other.noiseLufs);
    const own = ownMoments({ moments, lufs, noiseLufs }, louder);
    // A speaker who is fainter than what the microphone hears of others is raised only as far as that would be.
    return own && Math.max(lufs, integratedLufs(own) || lufs);
  });
  const loudestLufs = Math.max(...speakers.map((lufs) => lufs ?? -Infinity));
  return speakers.map((lufs) => (lufs === undefined ? 0 : Math.min(MOST_LIFT_DB, loudestLufs - lufs)));
}

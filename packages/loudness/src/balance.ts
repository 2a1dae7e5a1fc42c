import { quantile } from '@hushcut/pcm/internal';
import type { TimeMap } from '@hushcut/timeline';
import { bleedTest, isSpokenInto, type Microphone, ownMoments } from './bleed.js';
import type { EvenOptions } from './even.js';
import { DRIVES_DB, keptMoments, type LoudnessBlocks, UNCUT } from './gain.js';
import { integratedLufs, MOMENT_STEPS, STEP_SECONDS, speakerGauge, toEnergy } from './gate.js';

/** More would mostly bring up noise. */
const MOST_LIFT_DB = 30;
/** A track that stays this near to its quietest holds only noise. */
const NOISE_RANGE_LU = 6;

function microphoneOf(blocks: LoudnessBlocks, cuts: TimeMap): Microphone {
  const moments = keptMoments(blocks, cuts);
  const lufs = speakerGauge(moments)(moments);
  const noiseLufs = (quantile(blocks.levels, 0.1) ?? 0) / 100 + NOISE_RANGE_LU;
  return { moments, lufs, noiseLufs };
}

/**
 * The gain that brings each speaker level with the loudest. A track in which nobody speaks gets none, and nor does one
 * that only hears the others.
 */
export function balanceGainsDb(voices: readonly LoudnessBlocks[], cuts: TimeMap): number[] {
  const microphones = voices.map((blocks) => microphoneOf(blocks, cuts));
  const speakers = microphones.map((microphone) => {
    const own = isSpokenInto(microphone) ? ownMoments(microphone, microphones) : undefined;
    // A speaker who is fainter than what the microphone hears of others is raised only as far as that would be.
    return own && Math.max(microphone.lufs, integratedLufs(own) || microphone.lufs);
  });
  const loudestLufs = Math.max(...speakers.map((lufs) => lufs ?? -Infinity));
  return speakers.map((lufs) => (lufs === undefined ? 0 : Math.min(MOST_LIFT_DB, loudestLufs - lufs)));
}

/** For each microphone: how loud its speaker is, or NaN, and when it only hears the others. */
export function speakersOf(voices: readonly LoudnessBlocks[]): Pick<EvenOptions, 'speechLufs' | 'isBleed'>[] {
  const microphones = voices.map((blocks) => microphoneOf(blocks, UNCUT));
  const owned = microphones.filter((microphone) => ownMoments(microphone, microphones));
  return microphones.map((microphone) => {
    const others = owned.filter((other) => other !== microphone);
    const isBleed = owned.includes(microphone) ? bleedTest(microphone, others) : () => true;
    return {
      speechLufs: microphone.lufs,
      isBleed: (seconds) => isBleed(Math.round(seconds / STEP_SECONDS - MOMENT_STEPS / 2)),
    };
  });
}

/** About the blocks of these voices' sum, if they are unrelated. Each span peaks as its highest voice does. */
export function summedBlocks(voices: readonly LoudnessBlocks[], gainsDb: readonly number[]): LoudnessBlocks {
  const sum = structuredClone(voices[0] as LoudnessBlocks);
  const dbsAt = (field: 'levels' | 'peaks', at: number): number[] =>
    voices.map((voice, place) => (voice[field][at] as number) / 100 + (gainsDb[place] as number));
  for (const at of sum.levels.keys())
    sum.levels[at] = 1000 * Math.log10(dbsAt('levels', at).reduce((energy, db) => energy + toEnergy(db), 0));
  for (const span of sum.peaks.keys()) {
    const dbs = dbsAt('peaks', span);
    const { losses } = voices[dbs.indexOf(Math.max(...dbs))] as LoudnessBlocks;
    sum.peaks[span] = 100 * Math.max(...dbs);
    sum.losses.set(losses.subarray(span * DRIVES_DB.length, (span + 1) * DRIVES_DB.length), span * DRIVES_DB.length);
  }
  return sum;
}

import { quantile } from '@hushcut/pcm/internal';
import type { TimeMap } from '@hushcut/timeline';
import { bleedTest, type Microphone, ownMoments } from './bleed.js';
import type { EvenOptions } from './even.js';
import { keptMoments, type LoudnessBlocks, UNCUT } from './gain.js';
import { integratedLufs, MOMENT_STEPS, STEP_SECONDS, speakerGauge } from './gate.js';

/** More would mostly bring up noise. */
const MOST_LIFT_DB = 30;
/** A track that stays this near to its quietest holds only noise. */
const NOISE_RANGE_LU = 6;

/** `speaks` is whether it holds more than noise. */
type Heard = Microphone & { readonly speaks: boolean };

function microphoneOf(blocks: LoudnessBlocks, cuts: TimeMap): Heard {
  const moments = keptMoments(blocks, cuts);
  const lufs = speakerGauge(moments)(moments);
  const noiseLufs = (quantile(blocks.levels, 0.1) ?? 0) / 100 + NOISE_RANGE_LU;
  return { moments, lufs, noiseLufs, speaks: lufs > noiseLufs };
}

function ownOf(microphone: Heard, all: readonly Heard[]): Float64Array | undefined {
  const louder = all.filter(({ lufs, speaks }) => speaks && lufs > microphone.lufs);
  return ownMoments(microphone, louder);
}

/**
 * The gain that brings each speaker level with the loudest. A track in which nobody speaks gets none, and nor does one
 * that only hears the others.
 */
export function balanceGainsDb(voices: readonly LoudnessBlocks[], cuts: TimeMap): number[] {
  const microphones = voices.map((blocks) => microphoneOf(blocks, cuts));
  const speakers = microphones.map((microphone) => {
    const own = microphone.speaks ? ownOf(microphone, microphones) : undefined;
    // A speaker who is fainter than what the microphone hears of others is raised only as far as that would be.
    return own && Math.max(microphone.lufs, integratedLufs(own) || microphone.lufs);
  });
  const loudestLufs = Math.max(...speakers.map((lufs) => lufs ?? -Infinity));
  return speakers.map((lufs) => (lufs === undefined ? 0 : Math.min(MOST_LIFT_DB, loudestLufs - lufs)));
}

/** For each microphone: how loud its speaker is, or NaN, and when it only hears the others. */
export function speakersOf(voices: readonly LoudnessBlocks[]): Pick<EvenOptions, 'speechLufs' | 'isBleed'>[] {
  const microphones = voices.map((blocks) => microphoneOf(blocks, UNCUT));
  const owned = microphones.filter((microphone) => ownOf(microphone, microphones));
  return microphones.map((microphone) => {
    const others = owned.filter((other) => other !== microphone);
    const isBleed = owned.includes(microphone) ? bleedTest(microphone, others) : () => true;
    return {
      speechLufs: microphone.lufs,
      isBleed: (seconds) => isBleed(Math.round(seconds / STEP_SECONDS - MOMENT_STEPS / 2)),
    };
  });
}

import { quantile, spreadOf } from '@hushcut/pcm/internal';
import { toEnergy, toLufs } from './gate.js';

/** One of several microphones on the same clock. */
export interface Microphone {
  /** Each moment's mean square. */
  readonly moments: Float64Array;
  /** How loud the loudest speaker on it is. */
  readonly lufs: number;
  /** Under this it holds only noise. */
  readonly noiseLufs: number;
}

/** A speaker is talking while within this much of their usual loudness. */
const TALKING_LU = 15;
/** A microphone hears a speaker if the gap between their levels varies less than this much of the speaker's own. */
const MOST_UNLIKENESS = 0.8;
/** What it hears of them varies by less than this, as they move and as their sounds differ. */
const BLEED_SPREAD_DB = 6;
/** The slowest that a room's echo dies away, in a step. */
const DECAY_DB = 4;
/** A remark fills this many of the moments in three seconds. A knock or a cough is in about half as many. */
const REMARK = { leastMoments: 9, withinMoments: 30 };

export const isSpokenInto = ({ lufs, noiseLufs }: Microphone): boolean => lufs > noiseLufs;

const strengthOf = ({ moments, lufs }: Microphone, at: number): number => toLufs(moments[at] as number) - lufs;

/** The share of a source's energy that a microphone usually picks up: 0 if its level does not follow the source's. */
function bleedShare({ moments }: Microphone, source: Microphone, others: readonly Microphone[]): number {
  const talking = [...moments.keys()].filter((at) => {
    const strength = strengthOf(source, at);
    return strength > -TALKING_LU && others.every((other) => strengthOf(other, at) <= strength + BLEED_SPREAD_DB);
  });
  const said = Float64Array.from(talking, (at) => toLufs(source.moments[at] as number));
  const gapsDb = Float64Array.from(talking, (at, nth) => toLufs(moments[at] as number) - (said[nth] as number));
  return spreadOf(gapsDb) < MOST_UNLIKENESS * spreadOf(said) ? toEnergy(quantile(gapsDb, 0.5) as number) : 0;
}

/** The moments of a microphone that are no bleed from louder speakers. Undefined if nobody speaks in those. */
export function ownMoments(microphone: Microphone, all: readonly Microphone[]): Float64Array | undefined {
  const { moments, lufs, noiseLufs } = microphone;
  const louder = all.filter((other) => isSpokenInto(other) && other.lufs > lufs);
  const sources = louder.map((other) => ({ ...other, share: bleedShare(microphone, other, louder) }));
  if (sources.every(({ share }) => share === 0)) return moments;
  const leastLufs = Math.max(noiseLufs, lufs - TALKING_LU);
  const ownPlaces: number[] = [];
  let bleed = 0;
  for (const [at, energy] of moments.entries()) {
    const direct = sources.reduce((sum, { moments, share }) => sum + share * (moments[at] as number), 0);
    bleed = Math.max(direct, bleed / toEnergy(DECAY_DB));
    if (energy > bleed * toEnergy(BLEED_SPREAD_DB) && toLufs(energy) > leastLufs) ownPlaces.push(at);
  }
  const speaks = ownPlaces.some(
    (at, nth) => (ownPlaces[nth + REMARK.leastMoments - 1] ?? Infinity) - at < REMARK.withinMoments,
  );
  return speaks ? Float64Array.from(ownPlaces, (at) => moments[at] as number) : undefined;
}

/** Tells whether, at a moment, a speaker whom the microphone hears is stronger than its own. */
export function bleedTest(microphone: Microphone, others: readonly Microphone[]): (at: number) => boolean {
  const sources = others.filter((other) => bleedShare(microphone, other, [microphone, ...others]) > 0);
  return (at) => sources.some((source) => strengthOf(source, at) > strengthOf(microphone, at));
}

import { fromDb, MARKING_COUNT, type Moment, PER_SECOND, type Stage } from './moment.js';

/** A sound is judged by this much of the past, this often. */
const JUDGED_COUNT = 200;
const EVERY_COUNT = 10;
/** It must stand this far above the noise, and this near to its own peak, for this long. Its gaps make up the second. */
const CLEAR = fromDb(8);
const NEAR_PEAK = fromDb(-22);
const LASTING_COUNT = 70;
/** A syllable holds its level for this long. Of ticks and keys, less than this share of the energy does. */
const SYLLABLE_COUNT = 6;
const HELD_SHARE = 0.25;
/** It comes and goes: its level rises this often by this much. A fan that starts, a breath or an echo does so once. */
const SWELL_COUNT = 2;
const SWELL = fromDb(3);
/**
 * Music holds its notes, so speech has less `sameness` than the first figure. A busy bar can have less too. So where the
 * last seconds of sound had more than `MUSIC_SAMENESS`, it must be under the second.
 */
const MOST_SAMENESS = { alone: 0.5, amidMusic: 0.25 };
const MUSIC_SAMENESS = 0.42;
const MUSIC_MEMORY_COUNT = 5 * PER_SECOND;
/**
 * Around what is judged to be speech, the sound is kept while it is this far above the noise, across gaps this long,
 * and for this long after.
 */
const AUDIBLE = fromDb(4);
const GAP_COUNT = 30;
const AFTER_COUNT = 150;

interface Sound {
  readonly moment: Moment;
  /** Whether no earlier stage kept it, or only doubtfully: the network hears a far voice in scraps. */
  readonly isUnheard: boolean;
  /** The least and the mean power of the syllable's time that ends here. */
  readonly heldPower: number;
  readonly meanPower: number;
}

/** How often the level rises to a peak that the network missed, and falls again. */
function countSwells(sounds: readonly Sound[], leastPower: number): number {
  let count = 0;
  let peak: Sound | undefined;
  let troughPower = Infinity;
  for (const sound of sounds) {
    const power = sound.meanPower;
    if (!peak) {
      troughPower = Math.min(troughPower, power);
      if (power > Math.max(leastPower, troughPower * SWELL)) peak = sound;
    } else if (power > peak.meanPower) {
      peak = sound;
    } else if (power * SWELL < peak.meanPower) {
      if (peak.isUnheard) count++;
      peak = undefined;
      troughPower = power;
    }
  }
  return count;
}

function isLikeSpeech(sounds: readonly Sound[], noisePower: number, mostSameness: number): boolean {
  let peakPower = 0;
  for (const { isUnheard, meanPower } of sounds) if (isUnheard && meanPower > peakPower) peakPower = meanPower;
  const leastPower = Math.max(CLEAR * noisePower, NEAR_PEAK * peakPower);
  const clear = { count: 0, power: 0, heldPower: 0, sameness: 0, samenessCount: 0 };
  for (const { isUnheard, moment, heldPower } of sounds) {
    if (!isUnheard || moment.power <= leastPower) continue;
    clear.count++;
    clear.power += moment.power;
    clear.heldPower += heldPower;
    if (moment.sameness === undefined) continue;
    clear.sameness += moment.sameness;
    clear.samenessCount++;
  }
  return (
    clear.count >= LASTING_COUNT &&
    clear.heldPower > HELD_SHARE * clear.power &&
    clear.sameness / Math.max(1, clear.samenessCount) < mostSameness &&
    countSwells(sounds, leastPower) >= SWELL_COUNT
  );
}

/** Keeps what the network does not hear, but stands clear of the noise and comes and goes like speech for a second. */
export class UnheardSpeechStage implements Stage {
  readonly #held: Sound[] = [];
  readonly #recentPowers: number[] = [];
  #count = 0;
  /** The running mean over the sound that stood clear, and how many moments went into it. */
  #sameness = 0;
  #samenessCount = 0;
  /** Since the sound was last like speech, and since it was last audible. */
  #afterCount = Infinity;
  #gapCount = 0;

  add(moment: Moment): Moment[] {
    const held = this.#held;
    const recent = this.#recentPowers;
    if (recent.push(moment.power) > SYLLABLE_COUNT) recent.shift();
    let heldPower = Infinity;
    let sum = 0;
    for (const power of recent) {
      heldPower = Math.min(heldPower, power);
      sum += power;
    }
    const sound = { moment, isUnheard: !moment.keep || moment.isMissed, heldPower, meanPower: sum / recent.length };
    held.push(sound);
    if (moment.sameness !== undefined && moment.power > CLEAR * moment.noisePower) {
      this.#sameness += (moment.sameness - this.#sameness) / Math.min(++this.#samenessCount, MUSIC_MEMORY_COUNT);
    }
    const mostSameness = this.#sameness > MUSIC_SAMENESS ? MOST_SAMENESS.amidMusic : MOST_SAMENESS.alone;
    if (++this.#count % EVERY_COUNT === 0 && isLikeSpeech(held.slice(-JUDGED_COUNT), moment.noisePower, mostSameness)) {
      this.#keepBack(moment.noisePower);
      this.#afterCount = 0;
    }
    this.#gapCount = sound.meanPower > AUDIBLE * moment.noisePower ? 0 : this.#gapCount + 1;
    if (this.#gapCount > GAP_COUNT) this.#afterCount = Infinity;
    if (this.#afterCount++ < AFTER_COUNT && this.#gapCount === 0) moment.keep = true;
    return held.length > MARKING_COUNT ? [(held.shift() as Sound).moment] : [];
  }

  finish(): Moment[] {
    return this.#held.splice(0).map(({ moment }) => moment);
  }

  #keepBack(noisePower: number): void {
    let gapCount = 0;
    for (const [age, { moment, meanPower }] of this.#held.toReversed().entries()) {
      gapCount = meanPower > AUDIBLE * noisePower ? 0 : gapCount + 1;
      if (gapCount === 0) moment.keep = true;
      else if (gapCount > GAP_COUNT && age >= JUDGED_COUNT) return;
    }
  }
}

import { speechLikeness } from './likeness.js';
import { fromDb, MARKING_COUNT, type Moment, type Stage } from './moment.js';
import { SpeechLevel } from './speech-level.js';

/** A sound is judged by this much of the past, this often. */
const JUDGED_COUNT = 200;
const EVERY_COUNT = 20;
/** It must stand this far above the noise, and this near to its own peak, for this long. Its gaps make up the second. */
const CLEAR = fromDb(8);
const NEAR_PEAK = fromDb(-22);
const LASTING_COUNT = 70;
/** Its level is taken over a short syllable's time. */
const SYLLABLE_COUNT = 6;
/** It comes and goes: its level rises this often by this much. A fan that starts, a breath or an echo does so once. */
const SWELL_COUNT = 2;
const SWELL = fromDb(3);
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
  /** Over the syllable's time that ends here. */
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

/** Keeps what the network does not hear, but stands clear of the noise and is like speech for a second. */
export class UnheardSpeechStage implements Stage {
  readonly #threshold: number;
  readonly #speech = new SpeechLevel();
  readonly #held: Sound[] = [];
  readonly #recentPowers: number[] = [];
  #count = 0;
  /** Since the sound was last like speech, and since it was last audible. */
  #afterCount = Infinity;
  #gapCount = 0;

  constructor(threshold: number) {
    this.#threshold = threshold;
  }

  add(moment: Moment): Moment[] {
    const held = this.#held;
    const recent = this.#recentPowers;
    if (recent.push(moment.power) > SYLLABLE_COUNT) recent.shift();
    const meanPower = recent.reduce((sum, power) => sum + power) / recent.length;
    const sound = { moment, isUnheard: !moment.keep || moment.isMissed, meanPower };
    held.push(sound);
    this.#speech.add(moment);
    if (++this.#count % EVERY_COUNT === 0 && this.#isLikeSpeech(moment)) {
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

  #isLikeSpeech({ noisePower, backgroundPower }: Moment): boolean {
    const sounds = this.#held.slice(-JUDGED_COUNT);
    let peakPower = 0;
    for (const { isUnheard, meanPower } of sounds) if (isUnheard && meanPower > peakPower) peakPower = meanPower;
    const leastPower = Math.max(CLEAR * noisePower, NEAR_PEAK * peakPower);
    const clear: Moment[] = [];
    for (const { isUnheard, moment } of sounds) if (isUnheard && moment.power > leastPower) clear.push(moment);
    const speechPower = this.#speech.isKnown ? this.#speech.power : Infinity;
    return (
      clear.length >= LASTING_COUNT &&
      countSwells(sounds, leastPower) >= SWELL_COUNT &&
      speechLikeness(clear, { backgroundPower, speechPower, threshold: this.#threshold }) > 0
    );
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

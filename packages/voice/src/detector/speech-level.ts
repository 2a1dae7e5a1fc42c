import { fromDb, type Moment, PER_SECOND } from './moment.js';

const ENOUGH_COUNT = 1.5 * PER_SECOND;
const MEMORY_COUNT = 30 * PER_SECOND;

/** The mean power of about the last half minute of speech. */
export class SpeechLevel {
  /** Until some is heard, speech is taken to be faint, so that more is kept. */
  power = fromDb(-36);
  #count = 0;

  get isKnown(): boolean {
    return this.#count >= ENOUGH_COUNT;
  }

  add({ keep, probability, power }: Moment): void {
    if (keep && probability >= 0.5) this.power += (power - this.power) / Math.min(++this.#count, MEMORY_COUNT);
  }
}

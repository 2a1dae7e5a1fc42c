import { fromDb, type Moment, PER_SECOND, type Stage } from './moment.js';
import { SpeechLevel } from './speech-level.js';

/** Sound within this of the speech is about as loud. */
const LOUD = fromDb(-7);
/** A loud sound goes on, and began, wherever it is within this of the speech. */
const AUDIBLE = fromDb(-20);
/** Levels are taken over this long, which bridges the gaps in laughter and between beats. */
const SMOOTHING_COUNT = 25;
/** The smoothing makes a sound of a second seem this long. */
const LASTING_COUNT = PER_SECOND + SMOOTHING_COUNT / 2;
/** This much speech ends a loud sound. Less may be a shout in the applause, or a note that the network took for a voice. */
const ENDING_SPEECH_COUNT = PER_SECOND;
/** How far back the start of a loud sound can be marked. */
const HELD_COUNT = 3 * PER_SECOND;
/** Sound before the first words waits this long to be compared with them. */
const MOST_WAITING_COUNT = 10 * PER_SECOND;

/** Keeps what is not speech but is about as loud and lasts over a second: music, laughter, applause. */
export class LoudSoundStage implements Stage {
  readonly #waiting: Moment[] = [];
  readonly #held: Moment[] = [];
  readonly #speech = new SpeechLevel();
  /** How many of the latest moments are audible, how many of them loud, and how many speech. */
  #audibleCount = 0;
  #loudCount = 0;
  #spokenCount = 0;
  #isKeeping = false;
  readonly #recentPowers: number[] = [];

  add(moment: Moment): Moment[] {
    this.#speech.add(moment);
    this.#waiting.push(moment);
    const mostWaiting = this.#speech.isKnown ? 0 : MOST_WAITING_COUNT - HELD_COUNT;
    while (this.#waiting.length > mostWaiting) this.#judge(this.#waiting.shift() as Moment);
    return this.#held.splice(0, this.#held.length - HELD_COUNT);
  }

  finish(): Moment[] {
    for (const moment of this.#waiting.splice(0)) this.#judge(moment);
    return this.#held.splice(0);
  }

  #judge(moment: Moment): void {
    const recent = this.#recentPowers;
    this.#held.push(moment);
    this.#spokenCount = moment.keep ? this.#spokenCount + 1 : 0;
    if (moment.keep) {
      // The level of a pause owes nothing to the words before it.
      recent.length = 0;
      if (this.#spokenCount > ENDING_SPEECH_COUNT)
        [this.#audibleCount, this.#loudCount, this.#isKeeping] = [0, 0, false];
      else this.#audibleCount++;
      return;
    }
    if (recent.push(moment.power) > SMOOTHING_COUNT) recent.shift();
    const share = recent.reduce((sum, power) => sum + power) / recent.length / this.#speech.power;
    this.#audibleCount = share > AUDIBLE ? this.#audibleCount + 1 : 0;
    // A soft moment takes back what a loud one added, so a sound must be loud for most of its time.
    this.#loudCount = Math.max(0, Math.min(LASTING_COUNT, this.#loudCount + (share > LOUD ? 1 : -1)));
    if (this.#audibleCount === 0) {
      this.#isKeeping = false;
    } else if (this.#isKeeping) {
      moment.keep = true;
    } else if (this.#loudCount >= LASTING_COUNT) {
      this.#isKeeping = true;
      for (const earlier of this.#held.slice(-this.#audibleCount)) earlier.keep = true;
    }
  }
}

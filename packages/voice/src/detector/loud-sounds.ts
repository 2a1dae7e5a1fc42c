import { fromDb, MARKING_COUNT, type Moment, PER_SECOND, type Stage } from './moment.js';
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
/** Sound before the first words waits this long to be compared with them. */
const MOST_WAITING_COUNT = 7 * PER_SECOND;

/** Keeps what is not speech but is about as loud and lasts over a second: music, laughter, applause. */
export class LoudSoundStage implements Stage {
  readonly #waiting: Moment[] = [];
  readonly #judged: Moment[] = [];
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
    const mostWaiting = this.#speech.isKnown ? 0 : MOST_WAITING_COUNT;
    return this.#release(this.#waiting.length - mostWaiting);
  }

  finish(): Moment[] {
    return this.#release(this.#waiting.length);
  }

  #release(count: number): Moment[] {
    const moments = this.#waiting.splice(0, count);
    for (const moment of moments) this.#judge(moment);
    return moments;
  }

  #judge(moment: Moment): void {
    const recent = this.#recentPowers;
    if (this.#judged.push(moment) > MARKING_COUNT) this.#judged.shift();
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
      for (const earlier of this.#judged.slice(-this.#audibleCount)) earlier.keep = true;
    }
  }
}

import { Histogram } from './histogram.js';
import { MOST_SYLLABLE_WINDOWS, type Syllable, SyllableFinder } from './syllables.js';

/** The threshold for speech at a usual level. */
const USUAL_THRESHOLD_DB = -50;
/** Under this there is only dither. */
const LEAST_THRESHOLD_DB = -90;
/** How far under the louder syllables the threshold lies, and how near it may come in order to clear the noise. */
const UNDER_SPEECH_DB = { usual: 28, least: 20 };
const USUAL_SPEECH_DB = USUAL_THRESHOLD_DB + UNDER_SPEECH_DB.usual;
const OVER_NOISE_DB = 4;
/** The noise is the quietest of the last blocks, each as loud as its loudest window. A few may all be speech. */
const NOISE = { blockWindows: 20, leastCount: 10, blockCount: 100 };
/** Speech is this many syllables with no longer gaps than this. Fewer may be a breath and a rustle. */
const PHRASE = { syllableCount: 8, gapWindows: 300 };
/** A syllable this far under the speech may be the first of a fainter phrase. */
const FAINTER_DB = 10;
/** What is this far under it may be birds or music in a pause, and is believed only once it has gone on this long. */
const FAR_FAINTER = { db: 25, windows: 600 };
/** The consonants before a vowel. */
const LEAD_WINDOWS = 30;
/** The longest that a verdict waits. */
const MOST_WAIT_WINDOWS = 1000;

const isCertain = (db: number): boolean => db >= USUAL_THRESHOLD_DB || db < LEAST_THRESHOLD_DB;

/** The level of the second loudest, as one may be a cough. */
function speechDbOf(syllables: readonly Syllable[]): number {
  const [loudest = 0, second = loudest] = syllables.map(({ db }) => db).sort((a, b) => b - a);
  return second;
}

/**
 * Judges levels by a threshold of -50 dB, or a lower one wherever the speech is so quiet that it would lose words.
 * A verdict on a quiet level comes about a second late, and up to 10 s while faint sound may yet prove to be speech.
 */
export class FollowingThreshold {
  static readonly MOST_WAIT_SECONDS: number = MOST_WAIT_WINDOWS / 100;
  readonly #finder = new SyllableFinder();
  readonly #used = new Histogram();
  readonly #blockDbs: number[] = [];
  /** The levels that have no verdict yet, and the thresholds for them so far. */
  readonly #waitingDbs: number[] = [];
  readonly #thresholdDbs: number[] = [];
  /** The latest syllables: of one phrase or, until there has been one, of any time. */
  readonly #syllables: Syllable[] = [];
  #hasHeardPhrase = false;
  #speechDb = -Infinity;
  #currentDb = USUAL_THRESHOLD_DB;
  /** Where the sound began that may turn out to be fainter speech. */
  #doubtWindow = 0;
  #window = 0;

  /** The threshold that most levels were judged by, in dBFS. */
  get thresholdDb(): number {
    return this.#used.quantile(0.5) ?? USUAL_THRESHOLD_DB;
  }

  /** Takes the level in dBFS of the next 10 ms, and gives the verdicts that are now certain: true for sound. */
  add(db: number): boolean[] {
    this.#trackNoise(db);
    this.#waitingDbs.push(db);
    this.#thresholdDbs.push(this.#currentDb);
    this.#window++;
    const syllable = this.#finder.add(db);
    if (syllable) this.#hear(syllable);
    else if (db >= USUAL_SPEECH_DB && this.#syllables.length === 0) this.#doubtWindow = Infinity;
    const openWindow = Math.min(this.#doubtWindow, this.#window - MOST_SYLLABLE_WINDOWS) - LEAD_WINDOWS;
    return this.#release(Math.max(openWindow, this.#window - MOST_WAIT_WINDOWS));
  }

  /** Ends the input, and gives the last verdicts. */
  finish(): boolean[] {
    if (this.#isInPhrase) this.#follow(speechDbOf(this.#syllables));
    return this.#release(this.#window);
  }

  #trackNoise(db: number): void {
    const blocks = this.#blockDbs;
    if (this.#window % NOISE.blockWindows > 0) blocks[blocks.length - 1] = Math.max(blocks.at(-1) as number, db);
    else if (blocks.push(db) > NOISE.blockCount) blocks.shift();
  }

  get #isInPhrase(): boolean {
    return this.#syllables.length === PHRASE.syllableCount;
  }

  get #noiseDb(): number {
    return this.#blockDbs.length > NOISE.leastCount ? Math.min(...this.#blockDbs.slice(0, -1)) : -Infinity;
  }

  #hear(syllable: Syllable): void {
    if (syllable.db > this.#noiseDb) this.#count(syllable);
    const isDoubtful = this.#hasHeardPhrase
      ? syllable.db < this.#speechDb - FAINTER_DB
      : this.#speechDb < USUAL_SPEECH_DB;
    this.#doubtWindow = isDoubtful ? Math.min(this.#doubtWindow, syllable.startWindow) : Infinity;
  }

  #count(syllable: Syllable): void {
    const syllables = this.#syllables;
    const gapWindows = syllable.startWindow - (syllables.at(-1)?.startWindow ?? 0);
    if (this.#hasHeardPhrase && gapWindows > PHRASE.gapWindows) syllables.length = 0;
    if (syllables.push(syllable) > PHRASE.syllableCount) syllables.shift();
    const speechDb = speechDbOf(syllables);
    const isBelieved =
      speechDb > this.#speechDb - FAR_FAINTER.db || this.#window - this.#doubtWindow > FAR_FAINTER.windows;
    if (!this.#hasHeardPhrase || (this.#isInPhrase && isBelieved)) this.#follow(speechDb);
    this.#hasHeardPhrase ||= this.#isInPhrase;
  }

  /** Sets the threshold, for the levels that wait too. There, only a first guess is ever raised again. */
  #follow(speechDb: number): void {
    const { usual, least } = UNDER_SPEECH_DB;
    const fittingDb = Math.round(Math.max(speechDb - usual, Math.min(this.#noiseDb + OVER_NOISE_DB, speechDb - least)));
    this.#speechDb = speechDb;
    this.#currentDb = Math.max(LEAST_THRESHOLD_DB, Math.min(USUAL_THRESHOLD_DB, fittingDb));
    for (const [at, db] of this.#thresholdDbs.entries()) {
      this.#thresholdDbs[at] = this.#hasHeardPhrase ? Math.min(db, this.#currentDb) : this.#currentDb;
    }
  }

  /** Judges all before `untilWindow`, and any after it that no threshold would judge otherwise. */
  #release(untilWindow: number): boolean[] {
    const dbs = this.#waitingDbs;
    const verdicts: boolean[] = [];
    while (dbs.length > 0 && (this.#window - dbs.length < untilWindow || isCertain(dbs[0] as number))) {
      const thresholdDb = this.#thresholdDbs.shift() as number;
      this.#used.add(thresholdDb);
      verdicts.push((dbs.shift() as number) >= thresholdDb);
    }
    return verdicts;
  }
}

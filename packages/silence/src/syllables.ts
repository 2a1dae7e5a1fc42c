import { LOWEST_DB } from './histogram.js';

/** A vowel holds its level for this many windows, and so does the dip before the next. Noise does neither. */
const VOWEL_WINDOWS = 5;
const DIP_WINDOWS = 3;
/** How far a vowel stands above the dips on both sides. */
const SWELL_DB = 5;
/** A click dies away: what it holds is further than this under its start. */
const CLICK_DB = 7;
/** What stays near its peak for longer is a note, or a machine. */
export const MOST_SYLLABLE_WINDOWS = 80;
/** Dither and a codec's residue come and go too. */
const LEAST_DB = -85;

export interface Syllable {
  /** Counted in levels of 10 ms. */
  readonly startWindow: number;
  readonly endWindow: number;
  readonly db: number;
}

/** Finds what swells and fades as a syllable does, from levels alone and at any loudness. */
export class SyllableFinder {
  readonly #recentDbs = new Float64Array(VOWEL_WINDOWS).fill(LOWEST_DB);
  #window = 0;
  #dipDb = LOWEST_DB;
  #swell: { startWindow: number; db: number; peakDb: number } | undefined;

  /** Takes the next level, and gives the syllable that it ends. */
  add(db: number): Syllable | undefined {
    const recent = this.#recentDbs;
    const window = this.#window++;
    recent[window % VOWEL_WINDOWS] = Math.max(db, LOWEST_DB);
    let heldDb = Infinity;
    let peakDb = LOWEST_DB;
    let dipDb = LOWEST_DB;
    for (let age = 0; age < VOWEL_WINDOWS; age++) {
      const each = recent[(window + VOWEL_WINDOWS - age) % VOWEL_WINDOWS] as number;
      heldDb = Math.min(heldDb, each);
      peakDb = Math.max(peakDb, each);
      if (age < DIP_WINDOWS) dipDb = peakDb;
    }

    const swell = this.#swell;
    if (heldDb >= (swell?.db ?? this.#dipDb) + SWELL_DB) {
      this.#swell = { startWindow: window - VOWEL_WINDOWS, db: heldDb, peakDb };
    } else if (!swell) {
      this.#dipDb = Math.min(this.#dipDb, dipDb);
    } else if (dipDb > swell.db - SWELL_DB) {
      swell.db = Math.max(swell.db, heldDb);
      swell.peakDb = Math.max(swell.peakDb, peakDb);
    } else {
      this.#swell = undefined;
      this.#dipDb = dipDb;
      const isBrief = window - swell.startWindow <= MOST_SYLLABLE_WINDOWS;
      if (isBrief && swell.db >= Math.max(LEAST_DB, swell.peakDb - CLICK_DB)) {
        return { startWindow: swell.startWindow, endWindow: window - DIP_WINDOWS, db: swell.db };
      }
    }
    return undefined;
  }
}

import { Histogram, LOWEST_DB } from './histogram.js';

/** A block is 0.2 s: about a syllable, so that speech varies within it and noise does not. */
const BLOCK_WINDOWS = 20;
/** Under this there is no room to hear: only digital silence, dither or a codec's residue. */
const BLANK_DB = -85;
const MAX_STEADY_RANGE_DB = 6;
const MAX_STEADY_DRIFT_DB = 1;
/** So that one long dropout does not outweigh the pauses. */
const MAX_BLANK_RUN_BLOCKS = 10;
const RECENT_BLOCKS = 10;

/** What a recording's levels look like, block by block, in constant memory. */
export class Profile {
  /** Each block's 10th percentile. Blank blocks count only between sounds, never at the ends. */
  readonly lows = new Histogram();
  /** Each block's 90th percentile. */
  readonly highs = new Histogram();
  /** The medians of the blocks that vary little. */
  readonly even = new Histogram();
  /** Those of them that also differ little from the block before. */
  readonly steady = new Histogram();
  /** For those blocks, the sum of how far the loudest window lies above the median, in dB. */
  readonly steadyPeaks = new Histogram();
  /** The level of the latest blank block. */
  blankDb: number | undefined;
  /** The lows of the last two seconds. */
  readonly recentLowsDb: number[] = [];
  readonly #retention: number;
  readonly #block = new Float64Array(BLOCK_WINDOWS);
  #filled = 0;
  #blankRun = 0;
  #lastSteadyDb = Number.NaN;

  /** `retention` is the share of its weight that the past keeps at each block. */
  constructor(retention: number) {
    this.#retention = retention;
  }

  /** Takes the next window's level, and says whether it completed a block. */
  add(db: number): boolean {
    this.#block[this.#filled++] = Math.max(db, LOWEST_DB);
    if (this.#filled < BLOCK_WINDOWS) return false;
    this.#filled = 0;
    const sorted = this.#block.sort();
    if ((sorted[BLOCK_WINDOWS - 3] as number) >= BLANK_DB) {
      this.#addBlock(sorted);
    } else {
      this.blankDb = sorted[BLOCK_WINDOWS / 2];
      if (this.recentLowsDb.length > 0) this.#blankRun++;
      this.#lastSteadyDb = Number.NaN;
    }
    return true;
  }

  #addBlock(sorted: Float64Array): void {
    const at = (index: number): number => sorted[index] as number;
    if (this.#retention < 1) {
      for (const histogram of [this.lows, this.highs, this.even, this.steady, this.steadyPeaks])
        histogram.scale(this.#retention);
    }
    if (this.#blankRun > 0) this.lows.add(this.blankDb as number, Math.min(this.#blankRun, MAX_BLANK_RUN_BLOCKS));
    this.#blankRun = 0;

    // Where a recording begins or ends within a block, the blank part says nothing about its noise.
    const lowDb = at(sorted.findIndex((db) => db >= BLANK_DB) + 2);
    const [medianDb, highDb] = [at(BLOCK_WINDOWS / 2), at(BLOCK_WINDOWS - 3)];
    this.lows.add(lowDb);
    this.highs.add(highDb);
    if (this.recentLowsDb.push(lowDb) > RECENT_BLOCKS) this.recentLowsDb.shift();

    const isEven = highDb - at(2) <= MAX_STEADY_RANGE_DB;
    if (isEven) this.even.add(medianDb);
    if (isEven && Math.abs(medianDb - this.#lastSteadyDb) <= MAX_STEADY_DRIFT_DB) {
      this.steady.add(medianDb);
      this.steadyPeaks.add(medianDb, at(BLOCK_WINDOWS - 1) - medianDb);
    }
    this.#lastSteadyDb = isEven ? medianDb : Number.NaN;
  }
}

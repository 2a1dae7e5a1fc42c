import { MAX_PTS } from '../format/constants.js';
import { convertTicks } from '../format/time.js';
import type { Rational } from '../rational.js';

const toExactNumber = (ticks: bigint): number => (ticks > MAX_PTS ? Number.POSITIVE_INFINITY : Number(ticks));

/** Restores one stream's timestamps from their short forms. One that a number cannot hold comes out not finite. */
export class StreamClock {
  /** A frame whose pts moves further than this must have a checksum. */
  readonly maxPtsDistance: number;
  lastPts = 0;
  readonly #timeBase: Rational;
  readonly #lowBitsRange: number;

  constructor(timeBase: Rational, lowBitCount: number, maxPtsDistance: number) {
    this.#timeBase = timeBase;
    this.#lowBitsRange = 1 << lowBitCount;
    this.maxPtsDistance = maxPtsDistance;
  }

  synchronise(ticks: bigint, timeBase: Rational): void {
    this.lastPts = toExactNumber(convertTicks(ticks, timeBase, this.#timeBase));
  }

  fromDelta(delta: number): number {
    return delta > MAX_PTS - this.lastPts ? Number.POSITIVE_INFINITY : this.lastPts + delta;
  }

  fromCoded(coded: number | bigint): number {
    const range = this.#lowBitsRange;
    if (typeof coded === 'bigint') return toExactNumber(coded - BigInt(range));
    if (coded >= range) return coded - range;
    // Only the low bits are stored: take the match nearest the last pts. `&` keeps the low bits of any exact integer.
    const mask = range - 1;
    const reach = mask >> 1;
    return this.fromDelta(((coded - (this.lastPts & mask) + reach) & mask) - reach);
  }
}

import { NutError } from '../error.js';
import { MAX_TIME_BASES } from '../format/constants.js';
import { lowestTerms, packTimestamp } from '../format/time.js';
import type { Rational } from '../rational.js';
import type { NutTimestamp } from '../types.js';

function keyOf(timeBase: Rational): string {
  const { num, den } = lowestTerms(timeBase);
  return `${num}/${den}`;
}

/** The main header's table of time bases. Stored timestamps depend on its length, so fill it before packing any. */
export class TimeBases {
  readonly list: Rational[] = [];
  readonly #ids = new Map<string, number>();

  has(timeBase: Rational): boolean {
    return this.#ids.has(keyOf(timeBase));
  }

  /** Adds the time base, unless it is there. */
  idOf(timeBase: Rational): number {
    const key = keyOf(timeBase);
    const id = this.#ids.get(key) ?? this.list.push(lowestTerms(timeBase)) - 1;
    if (id >= MAX_TIME_BASES) {
      throw new NutError('NUT_INVALID_HEADER', 0, `the header may use at most ${MAX_TIME_BASES} time bases.`);
    }
    this.#ids.set(key, id);
    return id;
  }

  pack({ ticks, timeBase }: NutTimestamp): bigint {
    return packTimestamp(ticks, this.idOf(timeBase), this.list.length);
  }
}

/** Lower levels, digital silence among them, are counted as this. */
export const LOWEST_DB = -120;
export const STEP_DB = 0.25;

const BINS = -LOWEST_DB / STEP_DB + 1;

const binOf = (db: number): number => Math.round((Math.max(db, LOWEST_DB) - LOWEST_DB) / STEP_DB);

/** Weights by level, from `LOWEST_DB` to full scale. */
export class Histogram {
  readonly #weights = new Float64Array(BINS);

  add(db: number, weight = 1): void {
    const bin = Math.min(binOf(db), BINS - 1);
    this.#weights[bin] = (this.#weights[bin] as number) + weight;
  }

  scale(factor: number): void {
    for (let bin = 0; bin < BINS; bin++) this.#weights[bin] = (this.#weights[bin] as number) * factor;
  }

  /** The weight from `fromDb` up to, but without, `toDb`. */
  between(fromDb = LOWEST_DB, toDb = Number.POSITIVE_INFINITY): number {
    const end = Math.min(binOf(toDb), BINS);
    let sum = 0;
    for (let bin = binOf(fromDb); bin < end; bin++) sum += this.#weights[bin] as number;
    return sum;
  }

  /** The level under which lies `share` of the weight from `fromDb` up. Undefined if there is none. */
  quantile(share: number, fromDb = LOWEST_DB): number | undefined {
    let left = share * this.between(fromDb);
    for (let bin = binOf(fromDb); bin < BINS; bin++) {
      left -= this.#weights[bin] as number;
      if (left < 0) return LOWEST_DB + bin * STEP_DB;
    }
    return undefined;
  }
}

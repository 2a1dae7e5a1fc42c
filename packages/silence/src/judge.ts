import { AutoThreshold } from './auto-threshold.js';
import { FollowingThreshold } from './following-threshold.js';

/** The bins of the automatic threshold, and any threshold with two decimals, begin on a step. */
const STEPS_PER_DB = 200;
const DIGITAL_SILENCE = -32_768;

/** A level as it is stored. Rounding down leaves it on its side of a threshold. */
export const toSteps = (db: number): number => Math.max(DIGITAL_SILENCE, Math.floor(db * STEPS_PER_DB));

export const fromSteps = (steps: number): number => (steps === DIGITAL_SILENCE ? -Infinity : steps / STEPS_PER_DB);

/** Judges consecutive levels of 10 ms by a stated threshold, an adapting one or, without either, one that follows. */
export class Judge {
  readonly #threshold: number | AutoThreshold | FollowingThreshold;
  readonly #onVerdict: (end: number, isSound: boolean) => void;
  /** Where the levels end that have no verdict yet. */
  readonly #waitingEnds: number[] = [];

  /** Verdicts come in order, with the `end` that their level was given. */
  constructor(thresholdDb: number | 'auto' | undefined, onVerdict: (end: number, isSound: boolean) => void) {
    this.#threshold =
      thresholdDb === 'auto' ? new AutoThreshold({ adaptive: true }) : (thresholdDb ?? new FollowingThreshold());
    this.#onVerdict = onVerdict;
  }

  get thresholdDb(): number {
    return typeof this.#threshold === 'number' ? this.#threshold : this.#threshold.thresholdDb;
  }

  get extraMarginSeconds(): number {
    return this.#threshold instanceof AutoThreshold ? this.#threshold.extraMarginSeconds : 0;
  }

  add(db: number, end: number): void {
    const threshold = this.#threshold;
    if (threshold instanceof FollowingThreshold) {
      this.#waitingEnds.push(end);
      this.#give(threshold.add(db));
      return;
    }
    if (threshold instanceof AutoThreshold) threshold.add(db);
    this.#onVerdict(end, db >= this.thresholdDb);
  }

  finish(): void {
    if (this.#threshold instanceof FollowingThreshold) this.#give(this.#threshold.finish());
  }

  #give(verdicts: readonly boolean[]): void {
    for (const isSound of verdicts) this.#onVerdict(this.#waitingEnds.shift() as number, isSound);
  }
}

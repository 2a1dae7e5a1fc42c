import type { Decision } from './decision.js';
import { toFlicks } from './flicks.js';

export interface PausePlannerOptions {
  /** Seconds of a pause to keep before sound begins. */
  readonly marginBeforeSeconds: number;
  /** Seconds of a pause to keep after sound ends. */
  readonly marginAfterSeconds: number;
}

/** Turns a detector's findings, in order, into decisions: each as early as the margins allow. */
export class PausePlanner {
  readonly #beforeFlicks: number;
  readonly #afterFlicks: number;
  #decidedFlicks = 0;

  constructor({ marginBeforeSeconds, marginAfterSeconds }: PausePlannerOptions) {
    this.#beforeFlicks = toFlicks(marginBeforeSeconds);
    this.#afterFlicks = toFlicks(marginAfterSeconds);
  }

  /** There is no pause between the last finding and `flicks`. */
  soundUntil(flicks: number): Decision[] {
    // A pause at the very start has no sound before it, so no margin.
    return flicks === 0 ? [] : this.#decide(flicks + this.#afterFlicks, 1);
  }

  /** A pause lasts from the last finding to at least `flicks`: to `Infinity` if the recording ends in it. */
  pauseUntil(flicks: number): Decision[] {
    return this.#decide(flicks - this.#beforeFlicks, 0);
  }

  #decide(untilFlicks: number, speed: number): Decision[] {
    if (untilFlicks <= this.#decidedFlicks) return [];
    this.#decidedFlicks = untilFlicks;
    return [{ untilFlicks, speed }];
  }
}

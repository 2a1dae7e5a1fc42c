import { AutoThreshold, FollowingThreshold } from '@hushcut/silence/pure';
import type { PauseSettings } from './pause-settings.js';
import { VerdictQueue } from './planner.js';

/** Turns consecutive levels of 10 ms into verdicts. */
export class LevelJudge {
  readonly verdicts = new VerdictQueue();
  readonly #threshold: number | AutoThreshold | FollowingThreshold;
  /** Where the levels end that have no verdict yet. */
  readonly #waitingFlicks: number[] = [];

  constructor(thresholdDb: PauseSettings['thresholdDb']) {
    this.#threshold =
      thresholdDb === 'auto' ? new AutoThreshold({ adaptive: true }) : (thresholdDb ?? new FollowingThreshold());
  }

  get thresholdDb(): number {
    return typeof this.#threshold === 'number' ? this.#threshold : this.#threshold.thresholdDb;
  }

  get extraMarginSeconds(): number {
    return this.#threshold instanceof AutoThreshold ? this.#threshold.extraMarginSeconds : 0;
  }

  add(db: number, endFlicks: number): void {
    const threshold = this.#threshold;
    if (threshold instanceof FollowingThreshold) {
      this.#waitingFlicks.push(endFlicks);
      this.#give(threshold.add(db));
      return;
    }
    if (threshold instanceof AutoThreshold) threshold.add(db);
    this.verdicts.add(endFlicks, db >= this.thresholdDb);
  }

  /** After its end, a track has nothing to keep. */
  finish(): void {
    if (this.#threshold instanceof FollowingThreshold) this.#give(this.#threshold.finish());
    this.verdicts.add(Infinity, false);
  }

  #give(keeps: readonly boolean[]): void {
    for (const keep of keeps) this.verdicts.add(this.#waitingFlicks.shift() as number, keep);
  }
}

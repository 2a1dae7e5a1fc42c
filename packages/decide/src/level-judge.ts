import { Judge } from '@hushcut/silence/internal';
import type { PauseSettings } from './pause-settings.js';
import { VerdictQueue } from './planner.js';

/** Turns consecutive levels of 10 ms into a queue of verdicts. */
export class LevelJudge extends Judge {
  readonly verdicts = new VerdictQueue();

  constructor(thresholdDb: PauseSettings['thresholdDb']) {
    super(thresholdDb, (endFlicks, isSound) => this.verdicts.add(endFlicks, isSound));
  }

  /** After its end, a track has nothing to keep. */
  override finish(): void {
    super.finish();
    this.verdicts.add(Infinity, false);
  }
}

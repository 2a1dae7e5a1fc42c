import { type SilenceEvent, SilenceTracker } from '@hushcut/silence';
import { type Decision, FLICKS_PER_SECOND, PausePlanner } from '@hushcut/timeline';
import type { DetectionSettings } from '../plan/detection-settings.js';
import type { VerdictQueue } from './verdict-queue.js';

/** The cutter sends a decision's sound before its picture, so a long one would leave the writer to buffer the sound. */
const MAX_STEP_FLICKS = FLICKS_PER_SECOND;

/** From verdicts to decisions: applies the shortest sound, the shortest silence and the margins. */
export class DecisionPlanner {
  silenceCount = 0;
  readonly tracker: SilenceTracker;
  readonly #planner: PausePlanner;
  readonly #goesByLevels: boolean;
  #judgedFlicks = 0;

  constructor(settings: DetectionSettings) {
    this.tracker = new SilenceTracker({ ...settings, sampleRate: FLICKS_PER_SECOND });
    this.#planner = new PausePlanner(settings);
    this.#goesByLevels = !settings.detector;
  }

  /** Goes as far as all the queues have answered, up to `readFlicks`. It is quiet only where none keeps anything. */
  advance(queues: readonly VerdictQueue[], readFlicks: number): Decision[] {
    const decisions: Decision[] = [];
    while (this.#judgedFlicks < readFlicks) {
      const startSample = this.#judgedFlicks;
      const stretch = { startSample, endSample: Math.min(readFlicks, startSample + MAX_STEP_FLICKS), isQuiet: true };
      for (const queue of queues) {
        const verdict = queue.at(startSample);
        if (!verdict) return decisions;
        stretch.endSample = Math.min(stretch.endSample, verdict.untilFlicks);
        stretch.isQuiet &&= !verdict.keep;
      }
      this.#judgedFlicks = stretch.endSample;
      const events = this.#counted(this.tracker.advanceJudged([stretch]));
      decisions.push(...this.#planner.advance(events, this.#extraMarginSeconds));
    }
    return decisions;
  }

  finish(): Decision[] {
    return this.#planner.finish(this.#counted(this.tracker.finish()), this.#extraMarginSeconds);
  }

  get #extraMarginSeconds(): number {
    return this.#goesByLevels ? this.tracker.extraMarginSeconds : 0;
  }

  #counted(events: SilenceEvent[]): SilenceEvent[] {
    for (const { type } of events) if (type === 'start') this.silenceCount++;
    return events;
  }
}

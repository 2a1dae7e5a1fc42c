import { type Level, type SilenceEvent, SilenceTracker } from '@hushcut/silence';
import { type Decision, FLICKS_PER_SECOND, PausePlanner } from '@hushcut/timeline';
import type { DetectionSettings, Heard } from '../plan/options.js';

/** From levels, positioned in flicks, to decisions. */
export class Decider {
  silenceCount = 0;
  readonly #tracker: SilenceTracker;
  readonly #planner: PausePlanner;
  #windowCount = 0;

  constructor(readonly settings: DetectionSettings) {
    this.#tracker = new SilenceTracker({ ...settings, sampleRate: FLICKS_PER_SECOND });
    this.#planner = new PausePlanner(settings);
  }

  /** What the levels so far have shown, in dBFS. */
  get heard(): Heard {
    return this.#tracker;
  }

  advance(levels: readonly Level[]): Decision[] {
    this.settings.onLevels?.(
      levels.map(({ db }) => db),
      this.#windowCount,
    );
    this.#windowCount += levels.length;
    return this.#planner.advance(this.#counted(this.#tracker.advance(levels)), this.#tracker.extraMarginSeconds);
  }

  finish(): Decision[] {
    this.settings.onHeard?.(this.heard);
    return this.#planner.finish(this.#counted(this.#tracker.finish()), this.#tracker.extraMarginSeconds);
  }

  #counted(events: SilenceEvent[]): SilenceEvent[] {
    this.silenceCount += events.filter(({ type }) => type === 'start').length;
    return events;
  }
}

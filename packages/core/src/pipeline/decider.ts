import { type Level, type SilenceEvent, SilenceTracker } from '@hushcut/silence';
import { type Decision, FLICKS_PER_SECOND, PausePlanner } from '@hushcut/timeline';
import type { DetectionSettings } from '../options.js';

/** From levels, positioned in flicks, to decisions. */
export class Decider {
  silenceCount = 0;
  readonly #tracker: SilenceTracker;
  readonly #planner: PausePlanner;

  constructor(readonly settings: DetectionSettings) {
    this.#tracker = new SilenceTracker({ ...settings, sampleRate: FLICKS_PER_SECOND });
    this.#planner = new PausePlanner(settings);
  }

  get floorDb(): number | undefined {
    return this.#tracker.floorDb;
  }

  advance(levels: readonly Level[]): Decision[] {
    return this.#tracker.advance(levels).flatMap((event) => this.#plan(event));
  }

  finish(): Decision[] {
    const endsInPause = this.#tracker.finish().some(({ type }) => type === 'end');
    const forever = Number.POSITIVE_INFINITY;
    return endsInPause ? this.#planner.pauseUntil(forever) : this.#planner.soundUntil(forever);
  }

  #plan(event: SilenceEvent): Decision[] {
    if (event.type === 'start') {
      this.silenceCount++;
      return this.#planner.soundUntil(event.startSample);
    }
    if (event.type === 'end') return this.#planner.pauseUntil(event.endSample);
    return event.silent ? this.#planner.pauseUntil(event.sample) : this.#planner.soundUntil(event.sample);
  }
}

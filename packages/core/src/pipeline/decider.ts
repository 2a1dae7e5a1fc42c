import { type Level, type SilenceEvent, SilenceTracker } from '@hushcut/silence';
import { type Decision, FLICKS_PER_SECOND, PausePlanner, toFlicks } from '@hushcut/timeline';
import type { DetectionSettings } from '../options.js';

export type Heard = Pick<SilenceTracker, 'thresholdDb' | 'floorDb' | 'noiseFloorDb' | 'speechDb'>;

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
    return this.#tracker.advance(levels).flatMap((event) => this.#plan(event));
  }

  finish(): Decision[] {
    this.settings.onHeard?.(this.heard);
    const events = this.#tracker.finish();
    // A short sound at the very end can complete a pause only now.
    const opening = events.flatMap((event) => (event.type === 'start' ? this.#plan(event) : []));
    const endsInPause = events.some(({ type }) => type === 'end');
    const forever = Number.POSITIVE_INFINITY;
    return [...opening, ...(endsInPause ? this.#planner.pauseUntil(forever) : this.#planner.soundUntil(forever))];
  }

  #plan(event: SilenceEvent): Decision[] {
    const extraFlicks = toFlicks(this.#tracker.extraMarginSeconds);
    const soundUntil = (flicks: number): Decision[] => this.#planner.soundUntil(flicks && flicks + extraFlicks);
    const pauseUntil = (flicks: number): Decision[] => this.#planner.pauseUntil(flicks - extraFlicks);
    if (event.type === 'start') {
      this.silenceCount++;
      return soundUntil(event.startSample);
    }
    if (event.type === 'end') return pauseUntil(event.endSample);
    return event.silent ? pauseUntil(event.sample) : soundUntil(event.sample);
  }
}

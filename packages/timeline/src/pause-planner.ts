import type { Decision } from './decision.js';
import { FLICKS_PER_SECOND, toFlicks } from './flicks.js';

export interface PausePlannerOptions {
  /** Seconds of a pause to keep before sound begins. */
  readonly marginBeforeSeconds: number;
  /** Seconds of a pause to keep after sound ends. */
  readonly marginAfterSeconds: number;
}

/** An event from @hushcut/silence, which knows its sample rate. Without one, positions are in flicks. */
export type Finding = { readonly sampleRate?: number } & (
  | { readonly type: 'start'; readonly startSample: number }
  | { readonly type: 'end'; readonly endSample: number }
  | { readonly type: 'settled'; readonly sample: number; readonly silent: boolean }
);

/** Turns a detector's findings, in order, into decisions: each as early as the margins allow. */
export class PausePlanner {
  readonly #options: PausePlannerOptions;
  #decidedFlicks = 0;

  constructor(options: PausePlannerOptions) {
    this.#options = options;
  }

  /** `extraMarginSeconds` widens both margins for these findings. */
  advance(findings: readonly Finding[], extraMarginSeconds = 0): Decision[] {
    const beforeFlicks = toFlicks(this.#options.marginBeforeSeconds + extraMarginSeconds);
    const afterFlicks = toFlicks(this.#options.marginAfterSeconds + extraMarginSeconds);
    // A pause at the very start has no sound before it, so no margin.
    const soundUntil = (flicks: number): Decision[] => this.#decide(flicks && flicks + afterFlicks, 1);
    const pauseUntil = (flicks: number): Decision[] => this.#decide(flicks - beforeFlicks, 0);
    return findings.flatMap((finding) => {
      const flicksPerSample = FLICKS_PER_SECOND / (finding.sampleRate ?? FLICKS_PER_SECOND);
      if (finding.type === 'start') return soundUntil(Math.round(finding.startSample * flicksPerSample));
      if (finding.type === 'end') return pauseUntil(Math.round(finding.endSample * flicksPerSample));
      return (finding.silent ? pauseUntil : soundUntil)(Math.round(finding.sample * flicksPerSample));
    });
  }

  /** Takes the findings that the end of the input gave. The last decision reaches to `Infinity`. */
  finish(findings: readonly Finding[], extraMarginSeconds = 0): Decision[] {
    // A short sound at the very end can complete a pause only now.
    const opening = findings.filter(({ type }) => type === 'start');
    const endsInPause = findings.some(({ type }) => type === 'end');
    return [
      ...this.advance(opening, extraMarginSeconds),
      ...this.#decide(Number.POSITIVE_INFINITY, endsInPause ? 0 : 1),
    ];
  }

  #decide(untilFlicks: number, speed: number): Decision[] {
    if (untilFlicks <= this.#decidedFlicks) return [];
    this.#decidedFlicks = untilFlicks;
    return [{ untilFlicks, speed }];
  }
}

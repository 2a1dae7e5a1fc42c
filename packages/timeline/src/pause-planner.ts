import type { Decision } from './decision.js';
import { FLICKS_PER_SECOND, toFlicks } from './flicks.js';

export interface PausePlannerOptions {
  /** Seconds of a pause to keep before sound begins. */
  readonly marginBeforeSeconds: number;
  /** Seconds of a pause to keep after sound ends. */
  readonly marginAfterSeconds: number;
  /** From 0 to 1: the share to keep of what the margins leave of a pause between sounds, up to 2 s. Default 0. */
  readonly keepPauseShare?: number;
}

/** An event from @hushcut/silence, which knows its sample rate. Without one, positions are in flicks. */
export type Finding = { readonly sampleRate?: number } & (
  | { readonly type: 'start'; readonly startSample: number }
  | { readonly type: 'end'; readonly endSample: number }
  | { readonly type: 'settled'; readonly sample: number; readonly silent: boolean }
);

/** Turns a detector's findings, in order, into decisions: each as early as the margins allow. */
export class PausePlanner {
  /** The most that `keepPauseShare` keeps of one pause, and so the most by which it delays a decision. */
  static readonly MAX_SHARE_SECONDS: number = 2;
  readonly #options: PausePlannerOptions;
  #decidedFlicks = 0;
  /** Where the margin after the latest sound ends. Undefined before any sound. */
  #keptFlicks: number | undefined;

  constructor(options: PausePlannerOptions) {
    this.#options = options;
  }

  /** `extraMarginSeconds` widens both margins for these findings. */
  advance(findings: readonly Finding[], extraMarginSeconds = 0): Decision[] {
    const beforeFlicks = toFlicks(this.#options.marginBeforeSeconds + extraMarginSeconds);
    const afterFlicks = toFlicks(this.#options.marginAfterSeconds + extraMarginSeconds);
    const decisions: Decision[] = [];
    for (const finding of findings) {
      const { type, sampleRate = FLICKS_PER_SECOND } = finding;
      const sample = type === 'start' ? finding.startSample : type === 'end' ? finding.endSample : finding.sample;
      const flicks = Math.round(sample * (FLICKS_PER_SECOND / sampleRate));
      const isInPause = type === 'end' || (type === 'settled' && finding.silent);
      if (isInPause) this.#decide(decisions, this.#lessShare(flicks - beforeFlicks), 0);
      // A pause at the very start has no sound before it, so no margin.
      else if (flicks > 0) this.#decide(decisions, flicks + afterFlicks, 1);
    }
    return decisions;
  }

  /** Takes the findings that the end of the input gave. The last decision reaches to `Infinity`. */
  finish(findings: readonly Finding[], extraMarginSeconds = 0): Decision[] {
    // A short sound at the very end can complete a pause only now.
    const opening = findings.filter(({ type }) => type === 'start');
    const endsInPause = findings.some(({ type }) => type === 'end');
    const decisions = this.advance(opening, extraMarginSeconds);
    this.#decide(decisions, Number.POSITIVE_INFINITY, endsInPause ? 0 : 1);
    return decisions;
  }

  /**
   * Where a cut that could reach `endFlicks` stops. The share is the end of the pause, so the cut only grows as the
   * pause does. Were it the start, nothing could be dropped until the share was full: for minutes, if it is small.
   */
  #lessShare(endFlicks: number): number {
    const { keepPauseShare } = this.#options;
    if (!keepPauseShare || this.#keptFlicks === undefined) return endFlicks;
    const shareFlicks = Math.round(Math.max(0, endFlicks - this.#keptFlicks) * keepPauseShare);
    return endFlicks - Math.min(shareFlicks, toFlicks(PausePlanner.MAX_SHARE_SECONDS));
  }

  #decide(decisions: Decision[], untilFlicks: number, speed: number): void {
    if (untilFlicks <= this.#decidedFlicks) return;
    this.#decidedFlicks = untilFlicks;
    if (speed === 1) this.#keptFlicks = untilFlicks;
    decisions.push({ untilFlicks, speed });
  }
}

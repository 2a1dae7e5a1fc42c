import type { Progress } from './options.js';

/** Roughly how long each kind of pass takes beside the others. */
const SHARES = { align: 1, transcribe: 100, measure: 1, watch: 2, level: 2, write: 3 };
const INTERVAL_MS = 200;
/** The pace is taken over at least this long. */
const PACE_MS = 1000;

export type PassName = keyof typeof SHARES;

const shareOf = (passes: readonly PassName[]): number => passes.reduce((sum, name) => sum + SHARES[name], 0);

/** Reports, a few times a second, how far a job has come over all its passes. It never goes back. */
export class ProgressMeter {
  durationSeconds: number | undefined;
  #passes: readonly PassName[] = [];
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  readonly #reachedSeconds = new Map<PassName, number>();
  /** When the last pass was first seen under way. Starting up, and any other pass, say nothing of the pace. */
  #mark: { readonly ms: number; readonly seconds: number } | undefined;

  constructor(durationSeconds: number | undefined, onProgress: ((progress: Progress) => void) | undefined) {
    this.durationSeconds = durationSeconds;
    this.#onProgress = onProgress;
  }

  /** The passes to come, in order. Set it before the first of them. Those that have run still count. */
  set passes(passes: readonly PassName[]) {
    this.#passes = [...new Set([...this.#reachedSeconds.keys(), ...passes])];
  }

  async watch<T>(name: PassName, pass: Promise<T>, positionSeconds: () => number): Promise<T> {
    if (!this.#reachedSeconds.has(name)) this.#reachedSeconds.set(name, 0);
    const report = (): void => this.#onProgress?.(this.#measure(name, positionSeconds()));
    const timer = this.#onProgress && setInterval(report, INTERVAL_MS);
    try {
      return await pass;
    } finally {
      clearInterval(timer);
    }
  }

  download(download: Progress['download']): void {
    this.#onProgress?.({ processedSeconds: 0, download });
  }

  finish(inputSeconds: number): void {
    const whole = inputSeconds > 0 && { durationSeconds: inputSeconds, percent: 100, etaSeconds: 0 };
    this.#onProgress?.({ processedSeconds: inputSeconds, ...whole });
  }

  #measure(name: PassName, seconds: number): Progress {
    const processedSeconds = Math.max(seconds, this.#reachedSeconds.get(name) ?? 0);
    this.#reachedSeconds.set(name, processedSeconds);
    const durationSeconds = this.durationSeconds;
    const place = this.#passes.indexOf(name);
    const isLast = place === this.#passes.length - 1;
    if (!durationSeconds)
      return isLast ? { processedSeconds } : { processedSeconds: 0, firstPass: { processedSeconds } };

    const done = Math.min(1, processedSeconds / durationSeconds);
    const percent = (100 * (shareOf(this.#passes.slice(0, place)) + done * SHARES[name])) / shareOf(this.#passes);
    const own = { processedSeconds, durationSeconds, percent: 100 * done };
    if (!isLast) return { processedSeconds: 0, durationSeconds, percent, firstPass: own };
    const etaSeconds = done === 1 ? 0 : this.#estimate(processedSeconds, durationSeconds - processedSeconds);
    return { ...own, percent, ...(etaSeconds !== undefined && { etaSeconds }) };
  }

  #estimate(processedSeconds: number, leftSeconds: number): number | undefined {
    const now = { ms: performance.now(), seconds: processedSeconds };
    if (now.seconds > 0) this.#mark ??= now;
    const { ms, seconds } = this.#mark ?? now;
    if (now.ms - ms < PACE_MS || now.seconds === seconds) return undefined;
    return (leftSeconds * (now.ms - ms)) / 1000 / (now.seconds - seconds);
  }
}

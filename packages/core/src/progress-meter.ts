/** How far a job has come, measured against its input. */
export interface Progress {
  readonly processedSeconds: number;
  /** These three are absent when the input does not say how long it is. */
  readonly durationSeconds?: number;
  readonly percent?: number;
  /** Also absent until the pace is known. */
  readonly etaSeconds?: number;
  /** How far a pass before the main one has come. Meanwhile the figures above stay at the start. */
  readonly firstPass?: Omit<Progress, 'firstPass'>;
}

const INTERVAL_MS = 200;
/** The pace is taken over at least this long. */
const PACE_MS = 1000;

/** Reports, a few times a second, how far whichever pass is being watched has come. It never goes back. */
export class ProgressMeter {
  readonly #durationSeconds: number | undefined;
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  /** When the work was first seen under way. Starting up, and any first pass, say nothing of the pace. */
  #mark: { readonly ms: number; readonly seconds: number } | undefined;
  #processedSeconds = 0;

  constructor(durationSeconds: number | undefined, onProgress: ((progress: Progress) => void) | undefined) {
    this.#durationSeconds = durationSeconds;
    this.#onProgress = onProgress;
  }

  /** For a pass before the main one, which then has the whole scale to itself. */
  prelude(): ProgressMeter {
    const report = (firstPass: Progress): void =>
      this.#onProgress?.({ ...this.#measure(0, this.#durationSeconds), firstPass });
    return new ProgressMeter(this.#durationSeconds, this.#onProgress && report);
  }

  async watch<T>(pass: Promise<T>, position: () => number): Promise<T> {
    const report = (): void => this.#onProgress?.(this.#measure(position(), this.#durationSeconds));
    const timer = this.#onProgress && setInterval(report, INTERVAL_MS);
    try {
      return await pass;
    } finally {
      clearInterval(timer);
    }
  }

  finish(inputSeconds: number): void {
    this.#processedSeconds = 0;
    this.#onProgress?.(this.#measure(inputSeconds, inputSeconds));
  }

  #measure(seconds: number, durationSeconds: number | undefined): Progress {
    const processedSeconds = Math.max(seconds, this.#processedSeconds);
    this.#processedSeconds = processedSeconds;
    if (!durationSeconds) return { processedSeconds };
    const percent = 100 * Math.min(1, processedSeconds / durationSeconds);
    const etaSeconds = percent === 100 ? 0 : this.#estimate(durationSeconds - processedSeconds);
    return { processedSeconds, durationSeconds, percent, ...(etaSeconds !== undefined && { etaSeconds }) };
  }

  #estimate(leftSeconds: number): number | undefined {
    const now = { ms: performance.now(), seconds: this.#processedSeconds };
    if (now.seconds > 0) this.#mark ??= now;
    const { ms, seconds } = this.#mark ?? now;
    if (now.ms - ms < PACE_MS || now.seconds === seconds) return undefined;
    return (leftSeconds * (now.ms - ms)) / 1000 / (now.seconds - seconds);
  }
}

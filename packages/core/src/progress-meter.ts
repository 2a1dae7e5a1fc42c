/** How far a job has come, measured against its input. */
export interface Progress {
  readonly processedSeconds: number;
  /** These three are absent when the input does not say how long it is. */
  readonly durationSeconds?: number;
  readonly percent?: number;
  readonly etaSeconds?: number;
}

const INTERVAL_MS = 200;

/** Reports, a few times a second, how far whichever pass is being watched has come. It never goes back. */
export class ProgressMeter {
  readonly #durationSeconds: number | undefined;
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  readonly #startedMs = performance.now();
  #processedSeconds = 0;

  constructor(durationSeconds: number | undefined, onProgress: ((progress: Progress) => void) | undefined) {
    this.#durationSeconds = durationSeconds;
    this.#onProgress = onProgress;
  }

  /** For a quick pass before the main one, which then has the whole scale to itself. */
  prelude(): ProgressMeter {
    return new ProgressMeter(undefined, this.#onProgress && (() => this.#report(0, this.#durationSeconds)));
  }

  async watch<T>(pass: Promise<T>, position: () => number): Promise<T> {
    const timer = this.#onProgress && setInterval(() => this.#report(position(), this.#durationSeconds), INTERVAL_MS);
    try {
      return await pass;
    } finally {
      clearInterval(timer);
    }
  }

  finish(inputSeconds: number): void {
    this.#processedSeconds = 0;
    this.#report(inputSeconds, inputSeconds);
  }

  #report(seconds: number, durationSeconds: number | undefined): void {
    const processedSeconds = Math.max(seconds, this.#processedSeconds);
    this.#processedSeconds = processedSeconds;
    if (!durationSeconds) {
      this.#onProgress?.({ processedSeconds });
      return;
    }
    const done = Math.min(1, processedSeconds / durationSeconds);
    const elapsedSeconds = (performance.now() - this.#startedMs) / 1000;
    const eta = done > 0 ? { etaSeconds: (elapsedSeconds * (1 - done)) / done } : {};
    this.#onProgress?.({ processedSeconds, durationSeconds, percent: 100 * done, ...eta });
  }
}

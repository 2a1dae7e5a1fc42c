import type { Level } from './meter.js';

/** Finds the quietest stretch of a given length, where a stretch is as loud as its loudest window. */
export class Floor {
  /** In dBFS; undefined until a whole stretch has been seen. */
  db: number | undefined;
  readonly #stretchSamples: number;
  /** From #head on: the windows of the latest stretch that are louder than every later one. */
  readonly #peaks: Level[] = [];
  #head = 0;
  #firstSample: number | undefined;

  constructor(stretchSamples: number) {
    this.#stretchSamples = stretchSamples;
  }

  add(level: Level): void {
    const peaks = this.#peaks;
    while (peaks.length > this.#head && (peaks[peaks.length - 1] as Level).db <= level.db) peaks.pop();
    peaks.push(level);

    const stretchStart = level.endSample - this.#stretchSamples;
    while ((peaks[this.#head] as Level).endSample <= stretchStart) this.#head++;
    this.#firstSample ??= level.startSample;
    if (stretchStart >= this.#firstSample) this.db = Math.min(this.db ?? Infinity, (peaks[this.#head] as Level).db);

    // Expired windows go in batches, so that each costs constant time however long the stretch.
    if (this.#head > 64 && this.#head * 2 > peaks.length) {
      peaks.splice(0, this.#head);
      this.#head = 0;
    }
  }
}

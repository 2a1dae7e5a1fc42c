import type { Level } from './meter.js';

/** Finds the quietest stretch of a given length, where a stretch is as loud as its loudest window. */
export class Floor {
  /** In dBFS; undefined until a whole stretch has been seen. */
  db: number | undefined;
  readonly #stretchSamples: number;
  /** The windows of the latest stretch that are louder than every later one. */
  readonly #peaks: Level[] = [];
  #firstSample: number | undefined;

  constructor(stretchSamples: number) {
    this.#stretchSamples = stretchSamples;
  }

  add(level: Level): void {
    const peaks = this.#peaks;
    while (peaks.length > 0 && (peaks[peaks.length - 1] as Level).db <= level.db) peaks.pop();
    peaks.push(level);

    const stretchStart = level.endSample - this.#stretchSamples;
    while ((peaks[0] as Level).endSample <= stretchStart) peaks.shift();
    this.#firstSample ??= level.startSample;
    if (stretchStart >= this.#firstSample) this.db = Math.min(this.db ?? Infinity, (peaks[0] as Level).db);
  }
}

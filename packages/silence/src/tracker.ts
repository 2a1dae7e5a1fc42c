import { Floor } from './floor.js';
import type { Level } from './meter.js';
import { checkOption } from './options.js';

/** Positions count samples per channel from the start of the input; ends are exclusive. */
export type SilenceEvent =
  /** A quiet run has just reached the minimum length. */
  | { type: 'start'; startSample: number }
  /** Sound, or the end of the input, has closed that silence. */
  | { type: 'end'; startSample: number; endSample: number }
  /** Every sample before `sample` has its final verdict; `silent` says whether a reported silence is open there. */
  | { type: 'settled'; sample: number; silent: boolean };

export interface SilenceTrackerOptions {
  /** How many units of `startSample` and `endSample` make a second. */
  sampleRate: number;
  /** A window below this level in dBFS is quiet. Default -50. */
  thresholdDb?: number | undefined;
  /** The shortest quiet run that is a silence. Default 0.5. */
  minSilenceSeconds?: number | undefined;
}

/** Turns consecutive levels into silence events. */
export class SilenceTracker {
  readonly #thresholdDb: number;
  readonly #minSamples: number;
  readonly #floor: Floor;
  #sample = 0;
  #quietSince: number | undefined;
  #silent = false;
  #settledSample = 0;

  constructor({ sampleRate, thresholdDb = -50, minSilenceSeconds = 0.5 }: SilenceTrackerOptions) {
    const validRate = Number.isSafeInteger(sampleRate) && sampleRate > 0;
    checkOption('sampleRate', sampleRate, validRate, 'a positive whole number of Hz, such as 48000');
    const validThreshold = Number.isFinite(thresholdDb) && thresholdDb <= 0;
    checkOption('thresholdDb', thresholdDb, validThreshold, 'a level of 0 dBFS or below, such as -50');
    const validLength = Number.isFinite(minSilenceSeconds) && minSilenceSeconds >= 0;
    checkOption('minSilenceSeconds', minSilenceSeconds, validLength, 'a number of seconds from 0 up, such as 0.5');
    this.#thresholdDb = thresholdDb;
    // Rounded down as the window grid is, so that five windows make 0.05 s wherever they lie. The factor rescues
    // products such as 0.29 × 100, which fall just short of a whole number.
    this.#minSamples = Math.max(1, Math.floor(minSilenceSeconds * sampleRate * (1 + 4 * Number.EPSILON)));
    this.#floor = new Floor(this.#minSamples);
  }

  /**
   * The level in dBFS of the quietest stretch of `minSilenceSeconds` so far: any threshold above it finds a silence.
   * Undefined while the input is shorter than that.
   */
  get floorDb(): number | undefined {
    return this.#floor.db;
  }

  /** Takes the next levels, each starting where the last one ended. A 'settled' comes last, if that point moved. */
  advance(levels: readonly Level[]): SilenceEvent[] {
    const events: SilenceEvent[] = [];
    for (const level of levels) {
      this.#floor.add(level);
      if (level.db < this.#thresholdDb) {
        this.#quietSince ??= level.startSample;
        if (!this.#silent && level.endSample - this.#quietSince >= this.#minSamples) {
          this.#silent = true;
          events.push({ type: 'start', startSample: this.#quietSince });
        }
      } else {
        this.#closeRun(events);
      }
      this.#sample = level.endSample;
    }
    return this.#settle(events);
  }

  /** Ends the input: closes an open silence and settles everything. */
  finish(): SilenceEvent[] {
    const events: SilenceEvent[] = [];
    this.#closeRun(events);
    return this.#settle(events);
  }

  #closeRun(events: SilenceEvent[]): void {
    if (this.#silent) events.push({ type: 'end', startSample: this.#quietSince as number, endSample: this.#sample });
    this.#silent = false;
    this.#quietSince = undefined;
  }

  #settle(events: SilenceEvent[]): SilenceEvent[] {
    const sample = this.#silent ? this.#sample : (this.#quietSince ?? this.#sample);
    // The end of the input can close a silence without moving the point; `silent` has changed all the same.
    if (sample > this.#settledSample || events.length > 0)
      events.push({ type: 'settled', sample, silent: this.#silent });
    this.#settledSample = sample;
    return events;
  }
}

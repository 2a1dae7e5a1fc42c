import { checkOption } from '@hushcut/pcm/internal';
import { AutoThreshold } from './auto-threshold.js';
import { Floor } from './floor.js';
import type { Level } from './meter.js';

/** Sounds closer than this are one sound: the gaps within words, and most between them, are shorter. */
const JOINING_SECONDS = 0.25;

type Stretch = Pick<Level, 'startSample' | 'endSample'>;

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
  /** A window below this level in dBFS is quiet. `auto` adapts to the levels, which must be of 10 ms. Default -50. */
  thresholdDb?: number | 'auto' | undefined;
  /** The shortest quiet run that is a silence. Default 0.5. */
  minSilenceSeconds?: number | undefined;
  /** A shorter sound counts as quiet, if no other is within 0.25 s of it. Default 0. */
  minSoundSeconds?: number | undefined;
}

/**
 * Rounded down as the window grid is, so that five windows make 0.05 s wherever they lie. The factor rescues products
 * such as 0.29 × 100, which fall just short of a whole number.
 */
function toSamples(name: string, seconds: number, sampleRate: number): number {
  checkOption(name, seconds, Number.isFinite(seconds) && seconds >= 0, 'a number of seconds from 0 up, such as 0.5');
  return Math.max(1, Math.floor(seconds * sampleRate * (1 + 4 * Number.EPSILON)));
}

/** Turns consecutive levels into silence events. */
export class SilenceTracker {
  readonly #sampleRate: PropertyDescriptor;
  readonly #thresholdDb: number | 'auto';
  readonly #minSamples: number;
  readonly #floor: Floor;
  readonly #auto: AutoThreshold;
  readonly #minSoundSamples: number;
  readonly #joiningSamples: number;
  /** From the first stretch on of a sound that may prove too short. */
  readonly #held: { readonly stretch: Stretch; readonly isQuiet: boolean }[] = [];
  #loudUntilSample = -Infinity;
  readonly #events: SilenceEvent[] = [];
  /** How far windows have their verdict, which is not past the start of a sound that may prove too short. */
  #sample = 0;
  #quietSince: number | undefined;
  #silent = false;
  #settledSample = 0;

  constructor({ sampleRate, thresholdDb = -50, minSilenceSeconds = 0.5, minSoundSeconds = 0 }: SilenceTrackerOptions) {
    const validRate = Number.isSafeInteger(sampleRate) && sampleRate > 0;
    checkOption('sampleRate', sampleRate, validRate, 'a positive whole number of Hz, such as 48000');
    const validThreshold = thresholdDb === 'auto' || (Number.isFinite(thresholdDb) && thresholdDb <= 0);
    checkOption('thresholdDb', thresholdDb, validThreshold, "a level of 0 dBFS or below, such as -50, or 'auto'");
    this.#sampleRate = { value: sampleRate };
    this.#thresholdDb = thresholdDb;
    this.#minSamples = toSamples('minSilenceSeconds', minSilenceSeconds, sampleRate);
    this.#minSoundSamples = toSamples('minSoundSeconds', minSoundSeconds, sampleRate);
    this.#joiningSamples = Math.floor(JOINING_SECONDS * sampleRate);
    this.#auto = new AutoThreshold({ adaptive: thresholdDb === 'auto' });
    this.#floor = new Floor(this.#minSamples);
  }

  /**
   * The level in dBFS of the quietest stretch of `minSilenceSeconds` so far: any threshold above it finds a silence.
   * Undefined while the input is shorter than that.
   */
  get floorDb(): number | undefined {
    return this.#floor.db;
  }

  /** The threshold in dBFS: with `auto`, the latest. */
  get thresholdDb(): number {
    return this.#thresholdDb === 'auto' ? this.#auto.thresholdDb : this.#thresholdDb;
  }

  /** The usual level of the pauses in dBFS, at least -120. Undefined for the first 0.2 s. */
  get noiseFloorDb(): number | undefined {
    return this.#auto.noiseFloorDb;
  }

  /** The level of the louder syllables in dBFS. Undefined while nothing has been heard. */
  get speechDb(): number | undefined {
    return this.#auto.speechDb;
  }

  /** With `auto`, the latest {@link AutoThreshold.extraMarginSeconds}; otherwise 0. Events do not include it. */
  get extraMarginSeconds(): number {
    return this.#thresholdDb === 'auto' ? this.#auto.extraMarginSeconds : 0;
  }

  /** Takes the next levels, each starting where the last one ended. A 'settled' comes last, if that point moved. */
  advance(levels: readonly Level[]): SilenceEvent[] {
    for (const level of levels) this.#add(level, this.judge(level));
    return this.#settle();
  }

  /** The first half of `advance`: counts the next level into the figures above, and says whether it is quiet. */
  judge(level: Level): boolean {
    this.#floor.add(level);
    this.#auto.add(level.db);
    return level.db < this.thresholdDb;
  }

  /** The second half of `advance`: takes consecutive stretches of any length, judged by whatever means. */
  advanceJudged(stretches: readonly { startSample: number; endSample: number; isQuiet: boolean }[]): SilenceEvent[] {
    for (const stretch of stretches) this.#add(stretch, stretch.isQuiet);
    return this.#settle();
  }

  /** Ends the input: closes an open silence and settles everything. */
  finish(): SilenceEvent[] {
    this.#release(false);
    this.#closeRun();
    return this.#settle();
  }

  /** Holds a sound back until it has proved long enough or not. */
  #add(stretch: Stretch, isQuiet: boolean): void {
    const isJoined = stretch.startSample - this.#loudUntilSample < this.#joiningSamples;
    if (!isQuiet) this.#loudUntilSample = stretch.endSample;
    if (this.#held.length === 0 && (isQuiet || isJoined)) {
      this.#step(stretch, isQuiet);
      return;
    }
    this.#held.push({ stretch, isQuiet });
    const startSample = this.#held[0]?.stretch.startSample as number;
    if (this.#loudUntilSample - startSample >= this.#minSoundSamples) this.#release(true);
    else if (stretch.endSample - this.#loudUntilSample >= this.#joiningSamples) this.#release(false);
  }

  #release(isLongEnough: boolean): void {
    for (const { stretch, isQuiet } of this.#held.splice(0)) this.#step(stretch, isQuiet || !isLongEnough);
  }

  #step({ startSample, endSample }: Stretch, isQuiet: boolean): void {
    if (isQuiet) {
      this.#quietSince ??= startSample;
      if (!this.#silent && endSample - this.#quietSince >= this.#minSamples) {
        this.#silent = true;
        this.#events.push({ type: 'start', startSample: this.#quietSince });
      }
    } else {
      this.#closeRun();
    }
    this.#sample = endSample;
  }

  #closeRun(): void {
    if (this.#silent)
      this.#events.push({ type: 'end', startSample: this.#quietSince as number, endSample: this.#sample });
    this.#silent = false;
    this.#quietSince = undefined;
  }

  #settle(): SilenceEvent[] {
    const events = this.#events.splice(0);
    const sample = this.#silent ? this.#sample : (this.#quietSince ?? this.#sample);
    // The end of the input can close a silence without moving the point; `silent` has changed all the same.
    if (sample > this.#settledSample || events.length > 0)
      events.push({ type: 'settled', sample, silent: this.#silent });
    this.#settledSample = sample;
    // Tells a `PausePlanner` the unit. Not enumerable, so that events compare and print as plain positions.
    for (const event of events) Object.defineProperty(event, 'sampleRate', this.#sampleRate);
    return events;
  }
}

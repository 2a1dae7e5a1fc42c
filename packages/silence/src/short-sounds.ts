import type { Level } from './meter.js';

/** Sounds closer than this are one sound: the gaps within words, and most between them, are shorter. */
const JOINING_SECONDS = 0.25;

/** Passes on each window's verdict in order, holding a sound back until it has proved long enough or not. */
export class ShortSounds {
  readonly #minSamples: number;
  readonly #joiningSamples: number;
  readonly #pass: (level: Level, isQuiet: boolean) => void;
  /** From the first window of the undecided sound on. */
  readonly #held: { readonly level: Level; readonly isQuiet: boolean }[] = [];
  #loudUntilSample = Number.NEGATIVE_INFINITY;

  constructor(sampleRate: number, minSamples: number, pass: (level: Level, isQuiet: boolean) => void) {
    this.#minSamples = minSamples;
    this.#joiningSamples = Math.floor(JOINING_SECONDS * sampleRate);
    this.#pass = pass;
  }

  add(level: Level, isQuiet: boolean): void {
    const isJoined = level.startSample - this.#loudUntilSample < this.#joiningSamples;
    if (!isQuiet) this.#loudUntilSample = level.endSample;
    if (this.#held.length === 0 && (isQuiet || isJoined)) {
      this.#pass(level, isQuiet);
      return;
    }
    this.#held.push({ level, isQuiet });
    const startSample = this.#held[0]?.level.startSample as number;
    if (this.#loudUntilSample - startSample >= this.#minSamples) this.#release(true);
    else if (level.endSample - this.#loudUntilSample >= this.#joiningSamples) this.#release(false);
  }

  finish(): void {
    this.#release(false);
  }

  #release(isLongEnough: boolean): void {
    for (const { level, isQuiet } of this.#held.splice(0)) this.#pass(level, isQuiet || !isLongEnough);
  }
}

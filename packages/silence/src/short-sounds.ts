import type { Level } from './meter.js';

export type Stretch = Pick<Level, 'startSample' | 'endSample'>;

/** Sounds closer than this are one sound: the gaps within words, and most between them, are shorter. */
const JOINING_SECONDS = 0.25;

/** Passes on each stretch's verdict in order, holding a sound back until it has proved long enough or not. */
export class ShortSounds {
  readonly #minSamples: number;
  readonly #joiningSamples: number;
  readonly #pass: (stretch: Stretch, isQuiet: boolean) => void;
  /** From the first stretch of the undecided sound on. */
  readonly #held: { readonly stretch: Stretch; readonly isQuiet: boolean }[] = [];
  #loudUntilSample = Number.NEGATIVE_INFINITY;

  constructor(sampleRate: number, minSamples: number, pass: (stretch: Stretch, isQuiet: boolean) => void) {
    this.#minSamples = minSamples;
    this.#joiningSamples = Math.floor(JOINING_SECONDS * sampleRate);
    this.#pass = pass;
  }

  add(stretch: Stretch, isQuiet: boolean): void {
    const isJoined = stretch.startSample - this.#loudUntilSample < this.#joiningSamples;
    if (!isQuiet) this.#loudUntilSample = stretch.endSample;
    if (this.#held.length === 0 && (isQuiet || isJoined)) {
      this.#pass(stretch, isQuiet);
      return;
    }
    this.#held.push({ stretch, isQuiet });
    const startSample = this.#held[0]?.stretch.startSample as number;
    if (this.#loudUntilSample - startSample >= this.#minSamples) this.#release(true);
    else if (stretch.endSample - this.#loudUntilSample >= this.#joiningSamples) this.#release(false);
  }

  finish(): void {
    this.#release(false);
  }

  #release(isLongEnough: boolean): void {
    for (const { stretch, isQuiet } of this.#held.splice(0)) this.#pass(stretch, isQuiet || !isLongEnough);
  }
}

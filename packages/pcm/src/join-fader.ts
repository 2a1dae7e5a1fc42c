import { fromFloats, toFloats } from './convert.js';
import type { PcmLayout } from './format.js';
import { SampleQueue } from './sample-queue.js';

const FADE_SECONDS = 0.003;

/** Fades out before each join and in after it, so that it does not click. No length changes. */
export class JoinFader {
  readonly #layout: PcmLayout;
  readonly #fadeSamples: number;
  readonly #pending: SampleQueue;
  #samplesSinceJoin = Number.POSITIVE_INFINITY;

  constructor(layout: PcmLayout) {
    this.#layout = layout;
    this.#fadeSamples = Math.ceil(layout.sampleRate * FADE_SECONDS);
    this.#pending = new SampleQueue(layout.blockBytes);
  }

  /** Returns what no later join can touch. */
  add(chunks: readonly Buffer[]): Buffer[] {
    for (const chunk of chunks) {
      const offset = this.#samplesSinceJoin;
      const count = this.#fadeSamples - offset;
      this.#pending.add(count > 0 ? this.#faded(chunk, (sample) => offset + sample, count) : chunk);
      this.#samplesSinceJoin += chunk.length / this.#layout.blockBytes;
    }
    return this.#pending.take(this.#pending.heldSamples - this.#fadeSamples);
  }

  /** What is added next does not continue what came before. */
  join(): Buffer[] {
    const lastSample = this.#pending.heldSamples - 1;
    if (lastSample < 0) return [];
    this.#samplesSinceJoin = 0;
    return [this.#faded(Buffer.concat(this.finish()), (sample) => lastSample - sample, lastSample + 1)];
  }

  finish(): Buffer[] {
    return this.#pending.take(this.#pending.heldSamples);
  }

  /** A copy whose first `count` samples are turned down, the more the nearer they are to the join. */
  #faded(chunk: Buffer, samplesFromJoin: (sample: number) => number, count: number): Buffer {
    const { channels, blockBytes } = this.#layout;
    const samples = Float64Array.from(
      toFloats(chunk.subarray(0, count * blockBytes), this.#layout),
      (value, at) => value * ((samplesFromJoin(Math.floor(at / channels)) + 0.5) / this.#fadeSamples),
    );
    return Buffer.concat([fromFloats(samples, this.#layout), chunk.subarray(count * blockBytes)]);
  }
}

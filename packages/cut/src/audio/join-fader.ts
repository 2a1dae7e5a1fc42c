import type { PcmLayout } from './pcm.js';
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
      this.#pending.add(offset < this.#fadeSamples ? this.#faded(chunk, (sample) => offset + sample) : chunk);
      this.#samplesSinceJoin += chunk.length / this.#layout.blockBytes;
    }
    return this.#pending.take(this.#pending.heldSamples - this.#fadeSamples);
  }

  /** What is added next does not continue what came before. */
  join(): Buffer[] {
    const lastSample = this.#pending.heldSamples - 1;
    if (lastSample < 0) return [];
    this.#samplesSinceJoin = 0;
    return [this.#faded(Buffer.concat(this.finish()), (sample) => lastSample - sample)];
  }

  finish(): Buffer[] {
    return this.#pending.take(this.#pending.heldSamples);
  }

  #faded(chunk: Buffer, samplesFromJoin: (sample: number) => number): Buffer {
    const { format, blockBytes } = this.#layout;
    const faded = Buffer.from(chunk);
    for (let sample = 0; sample * blockBytes < faded.length; sample++) {
      const gain = (samplesFromJoin(sample) + 0.5) / this.#fadeSamples;
      if (gain >= 1) continue;
      for (let at = sample * blockBytes; at < (sample + 1) * blockBytes; at += format.bytes) {
        format.write(faded, at, format.read(faded, at) * gain);
      }
    }
    return faded;
  }
}

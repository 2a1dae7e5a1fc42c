import { type PcmLayout, toFloats } from '@hushcut/pcm';
import type { AudioChunk } from '../job/detector.js';

const CHUNKS_PER_SECOND = 100;

/** Turns a track's PCM into chunks on the levels' grid, so that verdicts do not depend on the size of its packets. */
export class AudioChunker {
  readonly #layout: PcmLayout;
  readonly #track: number;
  readonly #lendsSamples: boolean;
  #index: number;
  /** What lies between the two places is in no chunk yet. */
  #samples = new Float32Array(0);
  #from = 0;
  #to = 0;

  /** Samples that are lent last only until the next `add`, which spares the garbage collector most of its work. */
  constructor(layout: PcmLayout, { track = 0, lendsSamples = false, firstSeconds = 0 }) {
    this.#layout = layout;
    this.#track = track;
    this.#lendsSamples = lendsSamples;
    this.#index = firstSeconds * CHUNKS_PER_SECOND;
  }

  add(data: Uint8Array): AudioChunk[] {
    const { blockBytes, channels } = this.#layout;
    const rest = this.#samples.subarray(this.#from, this.#to);
    this.#from = 0;
    this.#to = rest.length + (data.length / blockBytes) * channels;
    if (this.#to > this.#samples.length) this.#samples = new Float32Array(this.#to + this.#nextLength);
    this.#samples.set(rest);
    toFloats(data, this.#layout, 1, this.#samples.subarray(rest.length));
    const chunks: AudioChunk[] = [];
    while (this.#from + this.#nextLength <= this.#to) chunks.push(this.#take(this.#nextLength));
    return chunks;
  }

  finish(): AudioChunk[] {
    return this.#from < this.#to ? [this.#take(this.#to - this.#from)] : [];
  }

  #take(length: number): AudioChunk {
    const { sampleRate, channels } = this.#layout;
    const lent = this.#samples.subarray(this.#from, this.#from + length);
    const start = this.#startOf(this.#index++);
    this.#from += length;
    return {
      samples: this.#lendsSamples ? lent : lent.slice(),
      sampleRate,
      channels,
      startSeconds: start / sampleRate,
      endSeconds: (start + length / channels) / sampleRate,
      track: this.#track,
    };
  }

  get #nextLength(): number {
    return (this.#startOf(this.#index + 1) - this.#startOf(this.#index)) * this.#layout.channels;
  }

  #startOf(index: number): number {
    return Math.floor((index * this.#layout.sampleRate) / CHUNKS_PER_SECOND);
  }
}

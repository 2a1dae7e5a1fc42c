import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream } from '@hushcut/nut';
import type { AudioChunk } from '../plan/detector.js';

const CHUNKS_PER_SECOND = 100;

/** Copies a track's PCM into chunks on the levels' grid, so that verdicts do not depend on the size of its packets. */
export class AudioChunker {
  readonly #layout: ReturnType<typeof pcmLayout>;
  readonly #track: number;
  #index = 0;
  #samples: Float32Array;
  #filled = 0;

  constructor(stream: AudioStream, track: number) {
    this.#layout = pcmLayout(stream);
    this.#track = track;
    this.#samples = this.#allocate();
  }

  add(data: Uint8Array): AudioChunk[] {
    const { bytes } = this.#layout.format;
    const chunks: AudioChunk[] = [];
    for (let offset = 0; offset < data.length; ) {
      const part = data.subarray(offset, offset + (this.#samples.length - this.#filled) * bytes);
      this.#layout.format.readAll(part, this.#samples, this.#filled, 1);
      this.#filled += part.length / bytes;
      offset += part.length;
      if (this.#filled === this.#samples.length) chunks.push(this.#take(this.#samples));
    }
    return chunks;
  }

  finish(): AudioChunk[] {
    return this.#filled > 0 ? [this.#take(this.#samples.slice(0, this.#filled))] : [];
  }

  #take(samples: Float32Array): AudioChunk {
    const { sampleRate, channels } = this.#layout;
    const start = this.#startOf(this.#index++);
    this.#samples = this.#allocate();
    this.#filled = 0;
    const [startSeconds, endSeconds] = [start / sampleRate, (start + samples.length / channels) / sampleRate];
    return { samples, sampleRate, channels, startSeconds, endSeconds, track: this.#track };
  }

  #allocate(): Float32Array {
    return new Float32Array((this.#startOf(this.#index + 1) - this.#startOf(this.#index)) * this.#layout.channels);
  }

  #startOf(index: number): number {
    return Math.floor((index * this.#layout.sampleRate) / CHUNKS_PER_SECOND);
  }
}

import type { AudioChunk } from '../job/detector.js';

const END = { done: true, value: undefined } as const;

/** Hands chunks to a detector. It holds one packet's at most, so a slow detector slows the reading. */
export class ChunkFeed implements AsyncIterableIterator<AudioChunk> {
  readonly #readers: ((result: IteratorResult<AudioChunk>) => void)[] = [];
  #unread: AudioChunk[] = [];
  #onWanted: (() => void) | undefined;
  #hasEnded = false;

  /** Calls `onWanted` once the detector asks for the chunk after these, or has stopped reading. */
  write(chunks: AudioChunk[], onWanted: () => void): void {
    if (!this.#hasEnded) this.#unread = chunks;
    this.#onWanted = onWanted;
    this.#serve();
  }

  /** Ends the sound after `lastChunks`. What is unread is dropped. */
  end(lastChunks: AudioChunk[] = []): void {
    this.#unread = this.#hasEnded ? [] : lastChunks;
    this.#hasEnded = true;
    this.#serve();
  }

  next(): Promise<IteratorResult<AudioChunk>> {
    const result = new Promise<IteratorResult<AudioChunk>>((resolve) => this.#readers.push(resolve));
    this.#serve();
    return result;
  }

  async return(): Promise<IteratorResult<AudioChunk>> {
    this.end();
    return END;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #serve(): void {
    while (this.#readers.length > 0 && (this.#unread.length > 0 || this.#hasEnded)) {
      const value = this.#unread.shift();
      this.#readers.shift()?.(value ? { done: false, value } : END);
    }
    if (this.#readers.length === 0 && !this.#hasEnded) return;
    const onWanted = this.#onWanted;
    this.#onWanted = undefined;
    onWanted?.();
  }
}

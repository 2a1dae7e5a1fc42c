const END = { done: true, value: undefined } as const;

/** Hands chunks to a detector. It holds one packet's at most, so a slow detector slows the reading. */
export class ChunkFeed<Chunk> implements AsyncIterableIterator<Chunk> {
  readonly #readers: ((result: IteratorResult<Chunk>) => void)[] = [];
  #unread: Chunk[] = [];
  #onWanted: (() => void) | undefined;
  #hasEnded = false;

  /** Calls `onWanted` once the detector asks for the chunk after these, or has stopped reading. */
  write(chunks: Chunk[], onWanted: () => void): void {
    if (!this.#hasEnded) this.#unread = chunks;
    this.#onWanted = onWanted;
    this.#serve();
  }

  /** Ends the sound after `lastChunks`. What is unread is dropped. */
  end(lastChunks: Chunk[] = []): void {
    this.#unread = this.#hasEnded ? [] : lastChunks;
    this.#hasEnded = true;
    this.#serve();
  }

  next(): Promise<IteratorResult<Chunk>> {
    const result = new Promise<IteratorResult<Chunk>>((resolve) => this.#readers.push(resolve));
    this.#serve();
    return result;
  }

  async return(): Promise<IteratorResult<Chunk>> {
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

const END = { done: true, value: undefined } as const;

/** Hands chunks to a detector one at a time. It buffers none, so a slow detector slows the reading. */
export class ChunkFeed<Chunk> implements AsyncIterableIterator<Chunk> {
  readonly #readers: ((result: IteratorResult<Chunk>) => void)[] = [];
  #unread: IteratorResult<Chunk> | undefined;
  #onWanted: (() => void) | undefined;
  #isClosed = false;

  /** Calls `onWanted` once the detector asks for the chunk after this one, or has stopped reading. */
  write(value: Chunk, onWanted: () => void): void {
    if (!this.#isClosed) {
      const reader = this.#readers.shift();
      if (reader) reader({ done: false, value });
      else this.#unread = { done: false, value };
    }
    if (this.#isClosed || this.#readers.length > 0) onWanted();
    else this.#onWanted = onWanted;
  }

  close(): void {
    this.#isClosed = true;
    this.#unread = undefined;
    for (const reader of this.#readers.splice(0)) reader(END);
    this.#want();
  }

  next(): Promise<IteratorResult<Chunk>> {
    const ready = this.#isClosed ? END : this.#unread;
    this.#unread = undefined;
    if (ready) return Promise.resolve(ready);
    const result = new Promise<IteratorResult<Chunk>>((resolve) => this.#readers.push(resolve));
    this.#want();
    return result;
  }

  async return(): Promise<IteratorResult<Chunk>> {
    this.close();
    return END;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #want(): void {
    const onWanted = this.#onWanted;
    this.#onWanted = undefined;
    onWanted?.();
  }
}

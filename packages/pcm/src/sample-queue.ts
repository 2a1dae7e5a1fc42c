/** Gapless PCM, addressed by sample number, of which only the unread part is held. */
export class SampleQueue {
  /** The first sample still held. */
  startSample = 0;
  heldSamples = 0;
  readonly #blockBytes: number;
  readonly #chunks: Buffer[] = [];

  constructor(blockBytes: number) {
    this.#blockBytes = blockBytes;
  }

  add(data: Buffer): void {
    this.#chunks.push(data);
    this.heldSamples += data.length / this.#blockBytes;
  }

  /** Removes and returns the next `count` samples, or as many as there are, without copying them. */
  take(count: number): Buffer[] {
    const samples = Math.max(0, Math.min(count, this.heldSamples));
    this.startSample += samples;
    this.heldSamples -= samples;
    let bytes = samples * this.#blockBytes;
    let whole = 0;
    for (const chunk of this.#chunks) {
      if (chunk.length > bytes) break;
      bytes -= chunk.length;
      whole++;
    }
    const taken = this.#chunks.splice(0, whole);
    const split = this.#chunks[0];
    if (split && bytes > 0) {
      taken.push(split.subarray(0, bytes));
      this.#chunks[0] = split.subarray(bytes);
    }
    return taken;
  }

  /** Drops what is held before `sample`, and tells whether the queue now starts there or later. */
  skipTo(sample: number): boolean {
    this.take(sample - this.startSample);
    return this.startSample >= sample;
  }
}

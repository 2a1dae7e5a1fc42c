/** Looks for one startcode in chunk after chunk. */
export class StartcodeSearch {
  readonly startcode = Buffer.alloc(8);
  #bytesMatched = 0;

  constructor(startcode: bigint) {
    this.startcode.writeBigUInt64BE(startcode);
  }

  /** The position just after the startcode, which may have begun in an earlier chunk. */
  findEnd(chunk: Buffer, start: number): number | undefined {
    for (let position = start; position < chunk.length; position++) {
      const byte = chunk[position];
      // The first byte occurs nowhere else in the startcodes that are looked for, so matches cannot overlap.
      if (byte === this.startcode[this.#bytesMatched]) this.#bytesMatched++;
      else this.#bytesMatched = byte === this.startcode[0] ? 1 : 0;
      if (this.#bytesMatched === this.startcode.length) return position + 1;
    }
    return undefined;
  }
}

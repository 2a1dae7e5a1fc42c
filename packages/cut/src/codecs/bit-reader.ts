import { CutError } from '../error.js';

/** Reads the fields of a NAL unit, passing over its emulation prevention bytes. */
export class NalBitReader {
  readonly #unit: Buffer;
  #offset: number;
  #bitsLeft = 0;
  #byte = 0;

  constructor(unit: Buffer, headerBytes: number) {
    this.#unit = unit;
    this.#offset = headerBytes;
  }

  /** Whether more than the closing byte is left. */
  get hasMore(): boolean {
    return this.#offset < this.#unit.length - 1;
  }

  /** The bytes after the one being read, still escaped. */
  get remainingBytes(): Buffer {
    return this.#unit.subarray(this.#offset);
  }

  bits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      if (this.#bitsLeft === 0) this.#load();
      value = value * 2 + ((this.#byte >> --this.#bitsLeft) & 1);
    }
    return value;
  }

  /** An unsigned Exp-Golomb code. */
  golomb(): number {
    let zeros = 0;
    while (this.bits(1) === 0) zeros++;
    return 2 ** zeros - 1 + this.bits(zeros);
  }

  #load(): void {
    const unit = this.#unit;
    if (unit[this.#offset] === 3 && unit[this.#offset - 1] === 0 && unit[this.#offset - 2] === 0) this.#offset++;
    const byte = unit[this.#offset++];
    if (byte === undefined) throw new CutError('UNTRUSTED_PACKETS', 'a header in the video ends too soon');
    this.#byte = byte;
    this.#bitsLeft = 8;
  }
}

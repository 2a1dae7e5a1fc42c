import { NutError, type NutErrorCode } from '../error.js';
import { crc32 } from '../format/crc.js';

/** Thrown by a reader of partial bytes that needs more. Made once, since it is routine at the end of a chunk. */
export const NEEDS_MORE = new Error('The field continues in the next chunk');

const MAX_UINT64 = 2n ** 64n - 1n;

/** Reads NUT's field types from one packet or frame header. */
export class FieldReader {
  readonly #bytes: Buffer;
  readonly #start: number;
  readonly #end: number;
  readonly #offset: number;
  readonly #partial: boolean;
  #position: number;

  /** `offset` is where errors point. `partial` says that running out of bytes is no damage. */
  constructor(bytes: Buffer, start: number, end: number, offset: number, partial = false) {
    this.#bytes = bytes;
    this.#start = start;
    this.#position = start;
    this.#end = end;
    this.#offset = offset;
    this.#partial = partial;
  }

  get bytesRead(): number {
    return this.#position - this.#start;
  }

  get bytesLeft(): number {
    return this.#end - this.#position;
  }

  byte(): number {
    return this.#bytes[this.#take(1)] as number;
  }

  uint64(): bigint {
    return this.#bytes.readBigUInt64BE(this.#take(8));
  }

  /** For counts and sizes. Exact up to 2^53. */
  unsigned(): number {
    let value = 0;
    for (;;) {
      const byte = this.byte();
      value = value * 128 + (byte & 127);
      if (value > 2 ** 64) this.damaged('a number is longer than 64 bits');
      if (byte < 128) return value;
    }
  }

  /** For timestamps, whose stored form can pass 2^53. A bigint only then. */
  exact(): number | bigint {
    const start = this.#position;
    const rounded = this.unsigned();
    if (rounded <= Number.MAX_SAFE_INTEGER) return rounded;
    let value = 0n;
    for (const byte of this.#bytes.subarray(start, this.#position)) value = (value << 7n) | BigInt(byte & 127);
    return value & MAX_UINT64;
  }

  signed(): number {
    const value = this.unsigned();
    return value % 2 === 1 ? (value + 1) / 2 : 0 - value / 2;
  }

  ranged(name: string, min: number, max: number): number {
    const value = this.unsigned();
    if (value < min || value > max) this.damaged(`the ${name} is ${value}, outside ${min} to ${max}`);
    return value;
  }

  /** A view of a length-prefixed run of bytes. */
  blob(): Buffer {
    const start = this.#take(this.unsigned());
    return this.#bytes.subarray(start, this.#position);
  }

  /** Reads a checksum, and checks it against all that was read before it. */
  checksum(): void {
    this.#take(4);
    if (crc32(this.#bytes, this.#start, this.#position) !== 0) {
      this.fail('NUT_CHECKSUM', 'a header does not match its checksum. The input is damaged; make it again.');
    }
  }

  damaged(cause: string): never {
    this.fail('NUT_MALFORMED', `${cause}. The input is damaged; make it again.`);
  }

  fail(code: NutErrorCode, message: string): never {
    throw new NutError(code, this.#offset, message);
  }

  #take(count: number): number {
    const start = this.#position;
    if (start + count > this.#end) {
      if (this.#partial) throw NEEDS_MORE;
      this.damaged('a field runs past the end of its packet');
    }
    this.#position = start + count;
    return start;
  }
}

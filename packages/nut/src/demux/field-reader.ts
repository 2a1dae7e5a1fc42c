import { NutError, type NutErrorCode } from '../error.js';
import { MAX_INT32, MAX_VALUES, STARTCODE_PREFIX, ValueType } from '../format/constants.js';
import { crc32 } from '../format/crc.js';
import type { Entry } from '../format/tags.js';
import { unpackTimestamp } from '../format/time.js';
import type { NutTimestamp, NutValue, Rational } from '../types.js';

/** Thrown by a reader of partial bytes that needs more. Made once, since it is routine at the end of a chunk. */
export const NEEDS_MORE = new Error('The field continues in the next chunk');

export const DAMAGED = 'The input is damaged; make it again.';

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

  get isAtStartcode(): boolean {
    return this.#bytes[this.#position] === STARTCODE_PREFIX;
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
    return BigInt.asUintN(64, value);
  }

  signed(): number {
    const value = this.unsigned();
    return value % 2 === 1 ? (value + 1) / 2 : 0 - value / 2;
  }

  ranged(name: string, min = 1, max = MAX_INT32): number {
    const value = this.unsigned();
    if (value < min || value > max) this.damaged(`the ${name} is ${value}, outside ${min} to ${max}`);
    return value;
  }

  /** A view of a length-prefixed run of bytes. */
  blob(): Buffer {
    const start = this.#take(this.unsigned());
    return this.#bytes.subarray(start, this.#position);
  }

  timestamp(timeBases: readonly Rational[]): NutTimestamp {
    const { ticks, timeBase } = unpackTimestamp(BigInt(this.exact()), timeBases);
    return { ticks: Number(ticks), timeBase };
  }

  /** A list of named values, as info packets and version 4 frames hold them. */
  values(timeBases: readonly Rational[]): Entry[] {
    const length = this.ranged('count of tags', 0, MAX_VALUES);
    return Array.from({ length }, () => [this.blob().toString(), this.#value(timeBases)]);
  }

  /** Reads a checksum, and checks it against all that was read before it. */
  checksum(): void {
    this.#take(4);
    const crc = crc32(this.#bytes, this.#start, this.#position);
    if (crc !== 0) this.fail('NUT_CHECKSUM', `a header does not match its checksum. ${DAMAGED}`);
  }

  damaged(cause: string): never {
    this.fail('NUT_MALFORMED', `${cause}. ${DAMAGED}`);
  }

  fail(code: NutErrorCode, message: string): never {
    throw new NutError(code, this.#offset, message);
  }

  #value(timeBases: readonly Rational[]): NutValue {
    const type = this.signed();
    if (type === ValueType.text) return this.blob().toString();
    if (type === ValueType.custom) return { type: this.blob().toString(), data: Buffer.from(this.blob()) };
    if (type === ValueType.signed) return this.signed();
    if (type === ValueType.timestamp) return this.timestamp(timeBases);
    return type >= 0 ? type : { num: this.signed(), den: ValueType.timestamp - type };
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

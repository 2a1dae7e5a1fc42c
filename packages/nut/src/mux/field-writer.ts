import { CHECKSUM_BYTES, MAX_UNGUARDED_PACKET_BYTES } from '../format/constants.js';
import { crc32 } from '../format/crc.js';

/** Writes NUT's field types into a slab, from which finished bytes are taken as views. */
export class FieldWriter {
  readonly #slabBytes: number;
  #slab: Buffer;
  #start = 0;
  #end = 0;

  constructor(slabBytes = 64) {
    this.#slabBytes = slabBytes;
    this.#slab = Buffer.allocUnsafe(slabBytes);
  }

  /** Bytes written and not yet taken. */
  get length(): number {
    return this.#end - this.#start;
  }

  take(): Buffer {
    const bytes = this.#slab.subarray(this.#start, this.#end);
    this.#start = this.#end;
    return bytes;
  }

  byte(value: number): this {
    const position = this.#claim(1);
    this.#slab[position] = value;
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const position = this.#claim(bytes.length);
    this.#slab.set(bytes, position);
    return this;
  }

  uint64(value: bigint): this {
    const position = this.#claim(8);
    this.#slab.writeBigUInt64BE(value, position);
    return this;
  }

  unsigned(value: number | bigint): this {
    if (typeof value === 'number') return this.#digits(value, 0);
    if (value <= Number.MAX_SAFE_INTEGER) return this.#digits(Number(value), 0);
    return this.#digits(Number(value >> 14n), 128)
      .byte(128 | Number((value >> 7n) & 127n))
      .byte(Number(value & 127n));
  }

  signed(value: number): this {
    return this.unsigned(value > 0 ? 2 * value - 1 : -2 * value);
  }

  blob(bytes: Uint8Array): this {
    return this.unsigned(bytes.length).bytes(bytes);
  }

  /** Appends the checksum of all that was written since `length` had the given value. */
  checksum(sinceLength: number): this {
    const position = this.#claim(CHECKSUM_BYTES);
    this.#slab.writeUInt32BE(crc32(this.#slab, this.#start + sinceLength, position), position);
    return this;
  }

  /** Wraps a body in its startcode, length and checksums. */
  packet(startcode: bigint, body: Buffer): this {
    const headStart = this.length;
    const forwardBytes = body.length + CHECKSUM_BYTES;
    this.uint64(startcode).unsigned(forwardBytes);
    if (forwardBytes > MAX_UNGUARDED_PACKET_BYTES) this.checksum(headStart);
    const bodyStart = this.length;
    return this.bytes(body).checksum(bodyStart);
  }

  /** Base 128, most significant first. Division, because shifts would cut the value to 32 bits. */
  #digits(value: number, lastContinuationBit: number): this {
    let count = 1;
    for (let limit = 128; value >= limit; limit *= 128) count++;
    const first = this.#claim(count);
    let rest = value;
    let continuationBit = lastContinuationBit;
    for (let position = first + count - 1; position >= first; position--) {
      this.#slab[position] = continuationBit | (rest & 127);
      rest = Math.floor(rest / 128);
      continuationBit = 128;
    }
    return this;
  }

  /** May replace the slab. A full one is never reused, since views of it are still on their way downstream. */
  #claim(count: number): number {
    if (this.#end + count > this.#slab.length) {
      const slab = Buffer.allocUnsafe(Math.max(this.#slabBytes, 2 * (this.length + count)));
      this.#end = this.#slab.copy(slab, 0, this.#start, this.#end);
      this.#start = 0;
      this.#slab = slab;
    }
    this.#end += count;
    return this.#end - count;
  }
}

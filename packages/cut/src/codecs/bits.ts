import { CutError } from '../error.js';

const ESCAPE = Buffer.of(0, 0, 3);
const TWO_ZEROS = Buffer.of(0, 0);

/** A NAL unit without its emulation prevention bytes. It is the unit itself if there are none. */
export function toRbsp(unit: Buffer): Buffer {
  const parts: Buffer[] = [];
  let from = 0;
  for (let at = unit.indexOf(ESCAPE); at >= 0; at = unit.indexOf(ESCAPE, from)) {
    parts.push(unit.subarray(from, at + 2));
    from = at + 3;
  }
  return from === 0 ? unit : Buffer.concat([...parts, unit.subarray(from)]);
}

/** Adds emulation prevention bytes. */
export function fromRbsp(rbsp: Buffer): Buffer {
  const parts: Buffer[] = [];
  let from = 0;
  for (let at = rbsp.indexOf(TWO_ZEROS); at >= 0; at = rbsp.indexOf(TWO_ZEROS, at + 2)) {
    if ((rbsp[at + 2] ?? 0) > 3) continue;
    parts.push(rbsp.subarray(from, at + 2), ESCAPE.subarray(2));
    from = at + 2;
  }
  return from === 0 ? rbsp : Buffer.concat([...parts, rbsp.subarray(from)]);
}

export function badHeader(fault: string): CutError {
  return new CutError('UNTRUSTED_PACKETS', `a header in the video ${fault}`);
}

/** The result of `read`, or undefined if it meets a header that is not understood. */
export function unlessBad<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CutError) return undefined;
    throw error;
  }
}

/** Some bits of a header, to be written again as they are. */
export interface BitSpan {
  readonly bytes: Buffer;
  readonly fromBit: number;
  readonly toBit: number;
}

/** Reads fields under their names in the standard. It throws `UNTRUSTED_PACKETS`, and never reads past the end. */
export class BitReader {
  position: number;
  readonly #bytes: Buffer;

  constructor(rbsp: Buffer, startByte = 0) {
    this.#bytes = rbsp;
    this.position = 8 * startByte;
  }

  static after({ bytes, toBit }: BitSpan): BitReader {
    return new BitReader(bytes, toBit / 8);
  }

  /** more_rbsp_data(): whether anything stands before the closing bit. */
  get hasMore(): boolean {
    return this.position < this.stopBit;
  }

  /** The position of rbsp_stop_one_bit. */
  get stopBit(): number {
    const index = this.#bytes.findLastIndex(Boolean);
    const byte = this.#bytes[index] ?? 0;
    return 8 * index + Math.clz32(byte & -byte) - 24;
  }

  u(count: number, name: string): number {
    if (this.position + count > 8 * this.#bytes.length) throw badHeader(`ends before ${name}`);
    let value = 0;
    for (const end = this.position + count; this.position < end; this.position++) {
      value = value * 2 + (((this.#bytes[this.position >> 3] as number) >> (7 - (this.position & 7))) & 1);
    }
    return value;
  }

  flag(name: string): boolean {
    return this.u(1, name) === 1;
  }

  ue(name: string, max = 2 ** 32 - 2): number {
    let zeros = 0;
    while (zeros <= 32 && !this.flag(name)) zeros++;
    const value = 2 ** zeros - 1 + this.u(zeros, name);
    if (value > max) throw badHeader(`has ${name} out of range`);
    return value;
  }

  se(name: string): number {
    const code = this.ue(name);
    return code % 2 ? (code + 1) / 2 : 0 - code / 2;
  }

  /** What has been read since `fromBit`. */
  since(fromBit: number): BitSpan {
    return { bytes: this.#bytes, fromBit, toBit: this.position };
  }
}

/** Writes fields, under the names that a `BitReader` reads them by. */
export class BitWriter {
  bitCount = 0;
  readonly #bytes: number[] = [];

  u(count: number, _name: string, value: number): this {
    for (let bit = count - 1; bit >= 0; bit--, this.bitCount++) {
      const index = this.bitCount >> 3;
      const digit = Math.floor(value / 2 ** bit) % 2;
      this.#bytes[index] = (this.#bytes[index] ?? 0) | (digit << (7 - (this.bitCount & 7)));
    }
    return this;
  }

  flag(name: string, value: boolean): this {
    return this.u(1, name, Number(value));
  }

  ue(name: string, value: number): this {
    return this.u(2 * (31 - Math.clz32(value + 1)) + 1, name, value + 1);
  }

  se(name: string, value: number): this {
    return this.ue(name, value > 0 ? 2 * value - 1 : -2 * value);
  }

  copy({ bytes, fromBit, toBit }: BitSpan): this {
    let bit = fromBit;
    const next = (count: number): number => {
      const pair = (((bytes[bit >> 3] ?? 0) << 8) | (bytes[(bit >> 3) + 1] ?? 0)) >> (16 - (bit & 7) - count);
      bit += count;
      return pair & ((1 << count) - 1);
    };
    const lead = Math.min(-this.bitCount & 7, toBit - bit);
    this.u(lead, '', next(lead));
    for (; bit + 8 <= toBit; this.bitCount += 8) this.#bytes.push(next(8));
    const rest = toBit - bit;
    return this.u(rest, '', next(rest));
  }

  /** Fills the last byte with `bit`. */
  align(bit: 0 | 1): this {
    const count = -this.bitCount & 7;
    return this.u(count, 'alignment', bit * (2 ** count - 1));
  }

  /** Ends an RBSP, or an HEVC slice header: a one, then zeros up to a whole byte. */
  stop(): this {
    return this.flag('rbsp_stop_one_bit', true).align(0);
  }

  /** A last byte that is not full ends in zeros. */
  toBuffer(): Buffer {
    return Buffer.from(this.#bytes);
  }
}

/** How far an order count with these low bits lies after that of the picture it is read against, in H.264 and HEVC. */
export function orderStep(lowBits: number, baseOrder: number, bitCount: number): number {
  const range = 2 ** bitCount;
  const ahead = (lowBits - baseOrder) & (range - 1);
  return ahead > range / 2 ? ahead - range : ahead;
}

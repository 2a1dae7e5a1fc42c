import { NalBitReader } from '../bit-reader.js';

// Headers are a few dozen bits long, so they are spliced as text: one '0' or '1' for each bit.

export const fixedBits = (value: number, count: number): string => value.toString(2).padStart(count, '0');

export function golombBits(value: number): string {
  const code = (value + 1).toString(2);
  return '0'.repeat(code.length - 1) + code;
}

/** Pads with ones to a whole byte, as CABAC requires before slice data, and adds emulation prevention. */
export function toHeaderBytes(bits: string): Buffer {
  const bytes: number[] = [];
  for (let at = 0; at < bits.length; at += 8) {
    const byte = Number.parseInt(bits.slice(at, at + 8).padEnd(8, '1'), 2);
    if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return Buffer.from(bytes);
}

/** A reader that remembers the bits it has read. */
export class HeaderReader extends NalBitReader {
  #read = '';

  override bits(count: number): number {
    const value = super.bits(count);
    if (count > 0) this.#read += fixedBits(value, count);
    return value;
  }

  /** The bits read since the last call. */
  take(): string {
    const read = this.#read;
    this.#read = '';
    return read;
  }

  /** Passes over Exp-Golomb codes, signed or not. */
  skip(count: number): void {
    for (let i = 0; i < count; i++) this.golomb();
  }
}

import { crc32 } from '../format/crc.js';

/** The bytes that follow a packet's or frame's header, taken from as many chunks as they span. */
export interface Body {
  readonly bytesLeft: number;
  take(chunk: Buffer, start: number, end: number): void;
}

/** Keeps the bytes: as a view when one chunk has them all, and otherwise copied once. */
export class KeptBody implements Body {
  bytesLeft: number;
  readonly #headroomBytes: number;
  #bytes: Buffer | undefined;

  /** `headroomBytes` are left free in front, for the caller to fill. */
  constructor(byteCount: number, headroomBytes = 0) {
    this.bytesLeft = byteCount;
    this.#headroomBytes = headroomBytes;
  }

  get bytes(): Buffer {
    return this.#bytes ?? Buffer.alloc(this.#headroomBytes);
  }

  take(chunk: Buffer, start: number, end: number): void {
    if (!this.#bytes && this.#headroomBytes === 0 && end - start === this.bytesLeft) {
      this.#bytes = chunk.subarray(start, end);
    } else {
      this.#bytes ??= Buffer.allocUnsafe(this.#headroomBytes + this.bytesLeft);
      chunk.copy(this.#bytes, this.#bytes.length - this.bytesLeft, start, end);
    }
    this.bytesLeft -= end - start;
  }
}

/** Keeps only the checksum, so that a long index costs no memory. */
export class SkippedBody implements Body {
  bytesLeft: number;
  crc = 0;

  constructor(byteCount: number) {
    this.bytesLeft = byteCount;
  }

  take(chunk: Buffer, start: number, end: number): void {
    this.crc = crc32(chunk, start, end, this.crc);
    this.bytesLeft -= end - start;
  }
}

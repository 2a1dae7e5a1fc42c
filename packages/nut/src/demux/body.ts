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

/** Below this on average, pieces cost more to keep than to copy. */
const MIN_PIECE_BYTES = 4096;
const SPARE_PIECES = 4;

/** Keeps a large payload as views of its chunks, unless they are so small that it is better copied. */
export class ScatteredBody implements Body {
  bytesLeft: number;
  readonly #byteCount: number;
  readonly #views: Buffer[] = [];
  #copy: KeptBody | undefined;

  constructor(byteCount: number) {
    this.bytesLeft = byteCount;
    this.#byteCount = byteCount;
  }

  get pieces(): readonly Buffer[] {
    return this.#copy ? [this.#copy.bytes] : this.#views;
  }

  take(chunk: Buffer, start: number, end: number): void {
    if (!this.#copy && this.#views.length > SPARE_PIECES + (this.#byteCount - this.bytesLeft) / MIN_PIECE_BYTES) {
      this.#copy = new KeptBody(this.#byteCount);
      for (const view of this.#views.splice(0)) this.#copy.take(view, 0, view.length);
    }
    if (this.#copy) this.#copy.take(chunk, start, end);
    else this.#views.push(chunk.subarray(start, end));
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

import { FieldReader } from './field-reader.js';

/** Below this, chunks cost more to keep than to copy. */
const MIN_CHUNK_BYTES = 4096;
const NO_BYTES = Buffer.alloc(0);

/** The input that has come and is not yet parsed. What one chunk holds is taken without a copy. */
export class ByteQueue {
  /** Bytes from the start of the input to the first that is held. */
  offset = 0;
  length = 0;
  readonly #chunks: Buffer[] = [];
  /** In the first chunk. */
  #start = 0;

  add(chunk: Buffer): void {
    const last = this.#chunks.at(-1);
    const isSmall = last && last.length + chunk.length < MIN_CHUNK_BYTES;
    this.#chunks.push(isSmall ? Buffer.concat([this.#chunks.pop() as Buffer, chunk]) : chunk);
    this.length += chunk.length;
  }

  /** Reads ahead, and takes nothing. Within `maxBytes`, running out of bytes is no damage. */
  reader(maxBytes: number): FieldReader {
    const bytes = this.#join();
    const count = Math.min(this.length, maxBytes);
    return new FieldReader(bytes, this.#start, this.#start + count, this.offset, count < maxBytes);
  }

  /** Skips to `pattern`, and tells whether it has come. If not, what may be its beginning stays. */
  skipTo(pattern: Buffer): boolean {
    const position = this.#join().indexOf(pattern, this.#start);
    this.skip(position < 0 ? Math.max(0, this.length - pattern.length) : position - this.#start);
    return position >= 0;
  }

  skip(count: number): void {
    this.offset += count;
    this.length -= count;
    this.#start += count;
    while (this.#chunks[0] && this.#start >= this.#chunks[0].length) this.#start -= this.#chunks.shift()?.length ?? 0;
  }

  take(count: number): Buffer {
    const isInFirst = this.#start + count <= (this.#chunks[0]?.length ?? 0);
    return isInFirst ? this.#takeView(count) : Buffer.concat(this.takePieces(count), count);
  }

  takePieces(count: number): Buffer[] {
    const pieces: Buffer[] = [];
    for (const end = this.offset + count; this.offset < end; ) pieces.push(this.#takeView(end - this.offset));
    return pieces;
  }

  #takeView(maxCount: number): Buffer {
    const view = (this.#chunks[0] ?? NO_BYTES).subarray(this.#start, this.#start + maxCount);
    this.skip(view.length);
    return view;
  }

  /** It seldom copies: there are two chunks only when the first ended inside a head. */
  #join(): Buffer {
    if (this.#chunks.length > 1) {
      this.#chunks.push(Buffer.concat(this.#chunks.splice(0)).subarray(this.#start));
      this.#start = 0;
    }
    return this.#chunks[0] ?? NO_BYTES;
  }
}

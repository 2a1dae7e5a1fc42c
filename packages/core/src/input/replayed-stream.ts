import type { Readable } from 'node:stream';
import type { Extent } from '../damage/truncation.js';
import { HushcutError } from '../error.js';
import type { Child } from '../process/child.js';
import { hasIndexAtEnd } from './mp4-layout.js';

const MAX_PREVIEW_BYTES = 128 * 2 ** 20;
const SNIFF_BYTES = 4096;

/** A stream that can be read once, whose beginning goes to ffprobe and then again to ffmpeg. */
export class ReplayedStream {
  readonly #stream: Readable;
  readonly #name: string;
  readonly #head: Buffer[] = [];
  readonly #failed: Promise<never>;
  #start = Buffer.alloc(0);
  #sizeBytes = 0;

  constructor(stream: Readable, name: string) {
    this.#stream = stream;
    this.#name = name;
    // Listens from now on, as the stream may fail between the two readings.
    this.#failed = new Promise((_, reject) => {
      const fail = (cause?: Error): void => {
        const reason = cause?.message ?? 'it closed before its end';
        reject(
          new HushcutError('INPUT_UNREADABLE', `cannot read ${name}: ${reason}.\nCheck what feeds it.`, { cause }),
        );
      };
      stream.on('error', fail);
      stream.once('close', () => stream.readableEnded || fail());
      if (stream.destroyed && !stream.readableEnded) fail();
    });
    this.#failed.catch(() => {});
  }

  /** How much has been replayed so far. */
  get extent(): Extent {
    return { head: this.#start, sizeBytes: this.#sizeBytes };
  }

  /** Feeds the child until it exits, keeping what it was given. */
  async preview(child: Child): Promise<void> {
    let bytes = 0;
    let keep: (chunk: Buffer) => void = () => {};
    const refused = new Promise<never>((_, reject) => {
      keep = (chunk) => {
        this.#head.push(chunk);
        if (bytes < SNIFF_BYTES && hasIndexAtEnd(Buffer.concat(this.#head))) reject(this.#needsSeeking());
        bytes += chunk.length;
        if (bytes <= MAX_PREVIEW_BYTES) return;
        this.#stream.unpipe(child.stdin);
        child.stdin.end();
      };
    });
    this.#stream.on('data', keep);
    try {
      await Promise.race([this.#feed(child), refused]);
    } finally {
      this.#stream.unpipe(child.stdin).pause().off('data', keep);
    }
    if (bytes === 0 && this.#stream.readableEnded) {
      throw new HushcutError('NOT_MEDIA', `${this.#name} is empty.\nCheck the command that feeds it.`);
    }
  }

  /** Feeds the child the whole stream. Resolves when the child has exited, and rejects if the stream fails. */
  async replay(child: Child): Promise<void> {
    const count = (chunk: Buffer): void => {
      if (this.#sizeBytes < SNIFF_BYTES) this.#start = Buffer.concat([this.#start, chunk.subarray(0, SNIFF_BYTES)]);
      this.#sizeBytes += chunk.length;
    };
    for (const chunk of this.#head.splice(0)) {
      count(chunk);
      child.stdin.write(chunk);
    }
    this.#stream.on('data', count);
    try {
      await this.#feed(child);
    } finally {
      this.#stream.unpipe(child.stdin).pause().off('data', count);
    }
  }

  async #feed(child: Child): Promise<void> {
    // A child that has seen enough closes its end. How it exits says whether that is a failure.
    child.stdin.on('error', () => {});
    this.#stream.pipe(child.stdin);
    await Promise.race([child.ended, this.#failed]);
  }

  #needsSeeking(): HushcutError {
    return new HushcutError(
      'INPUT_NEEDS_SEEKING',
      `${this.#name} carries an MP4 with its index at the end, which needs seeking and cannot be read from a pipe.\n` +
        'Give the file by name, or pipe Matroska, MPEG-TS, NUT or fragmented MP4.',
    );
  }
}

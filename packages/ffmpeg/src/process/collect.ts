import { Writable } from 'node:stream';
import { HushcutError } from '@hushcut/error';

/** Gathers what is written to it into one Buffer, up to a limit. */
export class Collector extends Writable {
  readonly #chunks: Buffer[] = [];
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(maxBytes: number) {
    super();
    this.#maxBytes = maxBytes;
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error) => void): void {
    this.#bytes += chunk.length;
    this.#chunks.push(chunk);
    if (this.#bytes <= this.#maxBytes) {
      done();
      return;
    }
    const step = 'Take it as a stream, or raise maxBufferBytes.';
    done(new HushcutError('LIMIT_EXCEEDED', `ffmpeg's output is over ${this.#maxBytes} bytes.\n${step}`));
  }

  take(): Buffer {
    return Buffer.concat(this.#chunks.splice(0));
  }
}

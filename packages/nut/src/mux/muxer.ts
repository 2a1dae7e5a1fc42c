import { Transform, type TransformCallback } from 'node:stream';
import type { NutItem } from '../types.js';
import { NutSerialiser } from './serialiser.js';

/**
 * Takes one `NutHeader`, then `Packet`s; emits NUT bytes, with the packets in the order given.
 * Large payloads are passed on as they are, so do not change a Buffer after writing it.
 * Emits `'warning'` with a `NutError` for a tag that is too long for ffmpeg to read: a name over 255 bytes is left
 * out, text over 1,023 is cut, and a longer binary value is written whole.
 * ffmpeg logs `DTS discontinuity` for a huge jump among the first packets, which it samples for a frame rate. The
 * timestamps are still exact; `-fpsprobesize 0` stops the sampling.
 */
export class NutMuxer extends Transform {
  readonly #serialiser = new NutSerialiser(this);
  #flushScheduled = false;

  constructor() {
    // One item may be a raw frame of many megabytes. A mark of 1 would pause the source after every item.
    super({ writableObjectMode: true, writableHighWaterMark: 2 });
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#run(() => {
      this.#serialiser.write(item);
      // A Transform holds its source back only after a call that pushed something.
      if (this.readableLength >= this.readableHighWaterMark) this.#serialiser.flush();
      else this.#flushSoon();
    }, done);
  }

  override _flush(done: TransformCallback): void {
    this.#run(() => this.#serialiser.end(), done);
  }

  /** Small packets that arrive in one tick leave in one write, and none waits for a later one. */
  #flushSoon(): void {
    if (this.#flushScheduled) return;
    this.#flushScheduled = true;
    process.nextTick(() => {
      this.#flushScheduled = false;
      if (!this.destroyed) this.#serialiser.flush();
    });
  }

  #run(serialise: () => void, done: TransformCallback): void {
    try {
      serialise();
    } catch (error) {
      this.#serialiser.flush();
      done(error as Error);
      return;
    }
    done();
  }
}

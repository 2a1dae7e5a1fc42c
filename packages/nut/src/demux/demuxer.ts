import { Transform, type TransformCallback } from 'node:stream';
import { type NutDemuxerOptions, NutParser } from './parser.js';

/**
 * Takes NUT bytes; emits one `NutHeader`, then `Packet`s.
 * Damage is reported as a `NutError`, once every item before it has been read.
 * Repeated headers, unknown packets and tags that change mid-stream are passed over.
 * `'skip'` and `'index'` are emitted as the bytes are parsed, which can be before earlier packets have been read.
 */
export class NutDemuxer extends Transform {
  readonly #parser: NutParser;
  #fail: (() => void) | undefined;

  constructor(options: NutDemuxerOptions = {}) {
    // One item may be a raw frame of many megabytes.
    super({ readableObjectMode: true, readableHighWaterMark: 1 });
    this.#parser = new NutParser(this, options);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#run(() => this.#parser.write(chunk), done);
  }

  override _flush(done: TransformCallback): void {
    this.#run(() => this.#parser.end(), done);
  }

  override read(size?: number): ReturnType<Transform['read']> {
    const fail = this.#fail;
    if (fail && size !== 0 && this.readableLength === 0) {
      this.#fail = undefined;
      fail();
    }
    return super.read(size);
  }

  #run(parse: () => void, done: TransformCallback): void {
    try {
      parse();
    } catch (error) {
      // Failing destroys the stream with whatever it has buffered, so wait until the consumer has read that.
      if (this.readableLength > 0) this.#fail = () => done(error as Error);
      else done(error as Error);
      return;
    }
    done();
  }
}

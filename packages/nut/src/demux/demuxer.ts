import { constants } from 'node:buffer';
import { Transform, type TransformCallback } from 'node:stream';
import { NutParser } from './parser.js';

/** Limits on what a `NutDemuxer` accepts. */
export interface NutDemuxerOptions {
  /** A packet that declares more bytes than this is refused before anything is allocated. Default 512 MiB. */
  readonly maxPacketBytes?: number;
}

/**
 * Takes NUT bytes; emits one `NutHeader`, then `Packet`s.
 * Damage is reported as a `NutError`, once every item before it has been read.
 */
export class NutDemuxer extends Transform {
  readonly #parser: NutParser;
  #fail: (() => void) | undefined;

  constructor({ maxPacketBytes = 512 * 2 ** 20 }: NutDemuxerOptions = {}) {
    // One item may be a raw frame of many megabytes.
    super({ readableObjectMode: true, readableHighWaterMark: 1 });
    this.#parser = new NutParser((item) => this.push(item), Math.min(maxPacketBytes, constants.MAX_LENGTH));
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

import { Transform, type TransformCallback } from 'node:stream';

/** Takes bytes; emits a Buffer for each whole frame, copying every byte once. */
export class FrameSplitter extends Transform {
  readonly #frameBytes: number;
  #frame: Buffer | undefined;
  #filledBytes = 0;

  constructor(frameBytes: number) {
    super({ readableObjectMode: true, readableHighWaterMark: 2, writableHighWaterMark: 2 ** 20 });
    this.#frameBytes = frameBytes;
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    for (let at = 0; at < chunk.length; ) {
      // Not from the shared pool, so that a frame's ArrayBuffer holds that frame alone.
      this.#frame ??= Buffer.allocUnsafeSlow(this.#frameBytes);
      const copiedBytes = chunk.copy(this.#frame, this.#filledBytes, at);
      at += copiedBytes;
      this.#filledBytes += copiedBytes;
      if (this.#filledBytes < this.#frameBytes) continue;
      const frame = this.#frame;
      this.#frame = undefined;
      this.#filledBytes = 0;
      this.push(frame);
    }
    done();
  }
}

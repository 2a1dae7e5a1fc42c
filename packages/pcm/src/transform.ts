import { Transform, type TransformCallback } from 'node:stream';
import * as convert from './convert.js';
import { type PcmFormat, WholeSamples } from './format.js';

/** Takes sound and gives sound, as interleaved floats. Both methods return the blocks that they complete. */
export interface PcmProcessor {
  /** Gets whole samples of every channel, and may keep or change them. */
  add(samples: Float32Array): Iterable<Float32Array>;
  finish(): Iterable<Float32Array>;
}

/** Integers are clipped at full scale. Floats of the format's own width are not copied. */
export function fromFloats(samples: Float32Array | Float64Array, format: Pick<PcmFormat, 'format'>): Buffer {
  const { buffer, byteOffset, length } = convert.fromFloats(samples, format);
  return Buffer.from(buffer, byteOffset, length);
}

/** Runs a processor on PCM bytes that are split anywhere. An incomplete last sample is dropped. */
export class PcmTransform extends Transform {
  readonly #format: PcmFormat;
  readonly #processor: PcmProcessor;
  readonly #whole: WholeSamples;

  constructor(format: PcmFormat, processor: PcmProcessor) {
    super();
    this.#format = format;
    this.#processor = processor;
    this.#whole = new WholeSamples(format);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#send(() => this.#processor.add(convert.toFloats(this.#whole.add(chunk), this.#format)), done);
  }

  override _flush(done: TransformCallback): void {
    this.#send(() => this.#processor.finish(), done);
  }

  #send(process: () => Iterable<Float32Array>, done: TransformCallback): void {
    try {
      for (const block of process()) if (block.length > 0) this.push(fromFloats(block, this.#format));
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  }
}

import * as convert from './convert.js';
import { type PcmFormat, WholeSamples } from './format.js';
import { StepTransform } from './step-transform.js';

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
export class PcmTransform extends StepTransform<Buffer, Buffer> {
  readonly #format: PcmFormat;
  readonly #processor: PcmProcessor;
  readonly #whole: WholeSamples;

  constructor(format: PcmFormat, processor: PcmProcessor) {
    super({});
    this.#format = format;
    this.#processor = processor;
    this.#whole = new WholeSamples(format);
  }

  protected step(chunk: Buffer): Iterable<Buffer> {
    return this.#toBytes(this.#processor.add(convert.toFloats(this.#whole.add(chunk), this.#format)));
  }

  protected override finish(): Iterable<Buffer> {
    return this.#toBytes(this.#processor.finish());
  }

  *#toBytes(blocks: Iterable<Float32Array>): Generator<Buffer> {
    for (const block of blocks) if (block.length > 0) yield fromFloats(block, this.#format);
  }
}

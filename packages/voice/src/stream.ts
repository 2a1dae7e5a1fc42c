import { Transform, type TransformCallback } from 'node:stream';
import { type SampleFormat, toFloats, WholeSamples } from '@hushcut/pcm';
import { type VoiceFormat, VoiceMeter } from './meter.js';

export interface VoiceStreamOptions extends VoiceFormat {
  /** Default `s16le`. */
  readonly format?: SampleFormat;
}

/** Takes raw PCM, split anywhere, and gives a `VoiceWindow` for every 32 ms. */
export class VoiceStream extends Transform {
  readonly #meter: VoiceMeter;
  readonly #options: VoiceStreamOptions;
  readonly #whole: WholeSamples;

  constructor(options: VoiceStreamOptions) {
    super({ readableObjectMode: true });
    this.#meter = new VoiceMeter(options);
    this.#options = options;
    this.#whole = new WholeSamples(options);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    const samples = toFloats(this.#whole.add(chunk), this.#options);
    for (const window of this.#meter.measure(samples)) this.push(window);
    done();
  }

  override _flush(done: TransformCallback): void {
    for (const window of this.#meter.finish()) this.push(window);
    done();
  }
}

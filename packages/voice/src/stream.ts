import { type SampleFormat, toFloats, WholeSamples } from '@hushcut/pcm';
import { StepTransform } from '@hushcut/pcm/internal';
import { type VoiceFormat, VoiceMeter, type VoiceWindow } from './meter.js';

export interface VoiceStreamOptions extends VoiceFormat {
  /** Default `s16le`. */
  readonly format?: SampleFormat;
}

/** Takes raw PCM, split anywhere, and gives a `VoiceWindow` for every 32 ms. */
export class VoiceStream extends StepTransform<Buffer, VoiceWindow> {
  readonly #meter: VoiceMeter;
  readonly #options: VoiceStreamOptions;
  readonly #whole: WholeSamples;

  constructor(options: VoiceStreamOptions) {
    super({ readableObjectMode: true });
    this.#meter = new VoiceMeter(options);
    this.#options = options;
    this.#whole = new WholeSamples(options);
  }

  protected step(chunk: Buffer): VoiceWindow[] {
    return this.#meter.measure(toFloats(this.#whole.add(chunk), this.#options));
  }

  protected override finish(): VoiceWindow[] {
    return this.#meter.finish();
  }
}

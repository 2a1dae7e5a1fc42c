import { Ear, type VoiceFormat, type VoiceWindow } from './ear.js';

/** Turns samples into the chance of speech. The result does not depend on how they are split. */
export class VoiceMeter {
  readonly #ear: Ear;

  constructor({ sampleRate, channels }: VoiceFormat) {
    this.#ear = new Ear({ sampleRate, channels });
  }

  /** Takes the next interleaved samples, with full scale at 1, and returns the windows that they complete. */
  measure(samples: Float32Array): VoiceWindow[] {
    return [...this.#ear.measure(samples)];
  }

  finish(): VoiceWindow[] {
    return [...this.#ear.finish()];
  }
}

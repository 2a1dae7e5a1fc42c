import { type PcmLayout, toFloats } from '@hushcut/pcm';
import type { VoiceMeter } from '@hushcut/voice';

/** The voice detector keeps whatever may be speech, such as a trumpet. Here the network alone must be sure. */
const LEAST_PROBABILITY = 0.8;
const LEAST_SECONDS = 0.5;

/** Listens to a track only until somebody has spoken on it. */
export class SpeechFinder {
  readonly #meter: VoiceMeter;
  readonly #layout: PcmLayout;
  #spokenSeconds = 0;

  constructor(meter: VoiceMeter, layout: PcmLayout) {
    this.#meter = meter;
    this.#layout = layout;
  }

  get hasSpeech(): boolean {
    return this.#spokenSeconds >= LEAST_SECONDS;
  }

  add(data: Buffer): void {
    if (this.hasSpeech) return;
    for (const { startSeconds, endSeconds, probability } of this.#meter.measure(toFloats(data, this.#layout)))
      if (probability > LEAST_PROBABILITY) this.#spokenSeconds += endSeconds - startSeconds;
  }
}

import type { SoundRates } from './audio-bit-rates.js';

/** What a look at the source, and at the ffmpeg in use, has settled. */
export interface WriterChoices {
  /** A default encoder, or the one that replaces it. */
  readonly encoderFor: (wanted: string) => string;
  readonly soundRates: SoundRates;
  readonly isIndexFirst: boolean;
}

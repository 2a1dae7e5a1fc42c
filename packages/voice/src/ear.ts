import { Channel } from './channel.js';
import { NETWORK_RATE, sharedNetwork, spectraOf, WINDOW_SAMPLES } from './network.js';
import { MOST_CHANNELS, MOST_SAMPLE_RATE, Resampler } from './resampler.js';

export interface VoiceFormat {
  /** In Hz, from 1,000 to 768,000. */
  readonly sampleRate: number;
  /** Interleaved, from 1 to 64. */
  readonly channels: number;
}

/** What the network makes of 32 ms. The last may be shorter. */
export interface VoiceWindow {
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** The chance of speech, from 0 to 1, in the channel where it is highest. */
  readonly probability: number;
}

function checkWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`);
}

/** Runs the network over each channel that does not repeat the first, window by window. */
export class Ear {
  readonly #format: VoiceFormat;
  readonly #resampler: Resampler;
  readonly #channels: readonly Channel[];
  readonly #distinct: Float32Array[] = [];
  #windowCount = 0;
  #sampleCount = 0;

  constructor({ sampleRate, channels }: VoiceFormat) {
    checkWhole('sampleRate', sampleRate, 1000, MOST_SAMPLE_RATE);
    checkWhole('channels', channels, 1, MOST_CHANNELS);
    this.#format = { sampleRate, channels };
    this.#resampler = new Resampler(sampleRate, channels);
    this.#channels = Array.from({ length: channels }, () => new Channel());
  }

  /** The samples of the window last given, at the network's rate, for each channel that was heard. */
  get channels(): readonly Float32Array[] {
    return this.#distinct;
  }

  *measure(samples: Float32Array): Generator<VoiceWindow> {
    this.#sampleCount += samples.length;
    for (let at = 0; at < samples.length; ) {
      at += this.#resampler.fill(samples, at);
      if (this.#resampler.isFull) yield this.#judge();
    }
  }

  *finish(): Generator<VoiceWindow> {
    while (this.#judgedSeconds < this.#readSeconds) {
      this.#resampler.pad();
      yield this.#judge();
    }
  }

  get #judgedSeconds(): number {
    return (this.#windowCount * WINDOW_SAMPLES) / NETWORK_RATE;
  }

  get #readSeconds(): number {
    return Math.floor(this.#sampleCount / this.#format.channels) / this.#format.sampleRate;
  }

  #judge(): VoiceWindow {
    this.#distinct.length = 0;
    let probability = 0;
    const first = this.#channels[0] as Channel;
    for (const [index, channel] of this.#channels.entries()) {
      const { window, state } = channel;
      this.#resampler.read(index, window);
      const spectra = spectraOf(window, state);
      if (this.#channels.length > 1 && channel.repeats(first, spectra)) {
        state.memory.set(first.state.memory);
      } else {
        this.#distinct.push(window);
        probability = Math.max(probability, sharedNetwork().judge(spectra, state));
      }
    }
    this.#resampler.advance();
    const startSeconds = this.#judgedSeconds;
    this.#windowCount++;
    return { startSeconds, endSeconds: Math.min(this.#judgedSeconds, this.#readSeconds), probability };
  }
}

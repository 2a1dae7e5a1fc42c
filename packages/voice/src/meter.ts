import { NETWORK_RATE, Network, NetworkState, WINDOW_SAMPLES } from './network.js';
import { Resampler } from './resampler.js';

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

let network: Network | undefined;

function checkWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`);
}

/** Turns samples into the chance of speech. The result does not depend on how they are split. */
export class VoiceMeter {
  readonly #format: VoiceFormat;
  readonly #resampler: Resampler;
  readonly #states: readonly NetworkState[];
  readonly #window = new Float32Array(WINDOW_SAMPLES);
  #windowCount = 0;
  #sampleCount = 0;

  constructor({ sampleRate, channels }: VoiceFormat) {
    checkWhole('sampleRate', sampleRate, 1000, 768_000);
    checkWhole('channels', channels, 1, 64);
    this.#format = { sampleRate, channels };
    this.#resampler = new Resampler(sampleRate, channels);
    this.#states = Array.from({ length: channels }, () => new NetworkState());
  }

  /** Takes the next interleaved samples, with full scale at 1, and returns the windows that they complete. */
  measure(samples: Float32Array): VoiceWindow[] {
    const windows: VoiceWindow[] = [];
    this.#sampleCount += samples.length;
    for (let at = 0; at < samples.length; ) {
      at += this.#resampler.fill(samples, at);
      if (this.#resampler.isFull) windows.push(this.#judge());
    }
    return windows;
  }

  finish(): VoiceWindow[] {
    const windows: VoiceWindow[] = [];
    while (this.#judgedSeconds < this.#readSeconds) {
      this.#resampler.pad();
      windows.push(this.#judge());
    }
    return windows;
  }

  get #judgedSeconds(): number {
    return (this.#windowCount * WINDOW_SAMPLES) / NETWORK_RATE;
  }

  get #readSeconds(): number {
    return Math.floor(this.#sampleCount / this.#format.channels) / this.#format.sampleRate;
  }

  #judge(): VoiceWindow {
    network ??= new Network();
    let probability = 0;
    for (const [channel, state] of this.#states.entries()) {
      if (channel === 0 || !this.#resampler.repeatsFirst(channel)) {
        this.#resampler.read(channel, this.#window);
        probability = Math.max(probability, network.judge(this.#window, state));
      } else {
        state.copy(this.#states[0] as NetworkState);
      }
    }
    this.#resampler.advance();
    const startSeconds = this.#judgedSeconds;
    this.#windowCount++;
    return { startSeconds, endSeconds: Math.min(this.#judgedSeconds, this.#readSeconds), probability };
  }
}

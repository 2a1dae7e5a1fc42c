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

/** Gets a window, and its samples at the network's rate for each channel that was heard. They last until it returns. */
type OnWindow = (window: VoiceWindow, channels: readonly Float32Array[]) => void;

/** Turns samples into the chance of speech. The result does not depend on how they are split. */
export class VoiceMeter {
  readonly #format: VoiceFormat;
  readonly #onWindow: OnWindow | undefined;
  readonly #resampler: Resampler;
  readonly #channels: readonly Channel[];
  #windowCount = 0;
  #sampleCount = 0;

  /** `onWindow` is for the voice detector, and may change in any release. */
  constructor({ sampleRate, channels }: VoiceFormat, onWindow?: OnWindow) {
    checkWhole('sampleRate', sampleRate, 1000, MOST_SAMPLE_RATE);
    checkWhole('channels', channels, 1, MOST_CHANNELS);
    this.#format = { sampleRate, channels };
    this.#onWindow = onWindow;
    this.#resampler = new Resampler(sampleRate, channels);
    this.#channels = Array.from({ length: channels }, () => new Channel());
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

  /** Runs the network over each channel that does not repeat the first. */
  #judge(): VoiceWindow {
    const heard: Float32Array[] = [];
    let probability = 0;
    const first = this.#channels[0] as Channel;
    for (const [index, channel] of this.#channels.entries()) {
      const { window, state } = channel;
      this.#resampler.read(index, window);
      const spectra = spectraOf(window, state);
      if (this.#channels.length > 1 && channel.repeats(first, spectra)) {
        state.memory.set(first.state.memory);
      } else {
        heard.push(window);
        probability = Math.max(probability, sharedNetwork().judge(spectra, state));
      }
    }
    this.#resampler.advance();
    const startSeconds = this.#judgedSeconds;
    this.#windowCount++;
    const judged = { startSeconds, endSeconds: Math.min(this.#judgedSeconds, this.#readSeconds), probability };
    this.#onWindow?.(judged, heard);
    return judged;
  }
}

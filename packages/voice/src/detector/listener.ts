import { type VoiceFormat, VoiceMeter, type VoiceWindow } from '../meter.js';
import type { Moment } from './moment.js';

/** 10 ms of interleaved samples. */
export interface Chunk extends VoiceFormat {
  readonly samples: Float32Array;
  readonly endSeconds: number;
}

const HIGH_PASS_HZ = 200;
/** Added to the filter's state, which would otherwise decay into slow denormal numbers. */
const HAIR = 1e-20;

/** Gives each chunk its power and its chance of speech. */
export class Listener {
  readonly #meter: VoiceMeter;
  readonly #smoothing: number;
  /** For each channel, what lies under the cutoff. */
  readonly #lows: Float64Array;
  readonly #waiting: Moment[] = [];

  constructor(format: VoiceFormat) {
    this.#meter = new VoiceMeter(format);
    this.#smoothing = 1 - Math.exp((-2 * Math.PI * HIGH_PASS_HZ) / format.sampleRate);
    this.#lows = new Float64Array(format.channels);
  }

  add({ samples, endSeconds }: Chunk): Moment[] {
    this.#waiting.push({ endSeconds, power: this.#powerOf(samples), probability: 0, keep: false });
    return this.#release(this.#meter.measure(samples));
  }

  finish(): Moment[] {
    return [...this.#release(this.#meter.finish()), ...this.#waiting];
  }

  #release(windows: readonly VoiceWindow[]): Moment[] {
    const moments: Moment[] = [];
    for (const { endSeconds, probability } of windows) {
      while (this.#waiting[0] && this.#waiting[0].endSeconds <= endSeconds + 0.005) {
        const moment = this.#waiting.shift() as Moment;
        moment.probability = probability;
        moments.push(moment);
      }
    }
    return moments;
  }

  #powerOf(samples: Float32Array): number {
    const [lows, smoothing] = [this.#lows, this.#smoothing];
    let loudest = 0;
    for (let channel = 0; channel < lows.length; channel++) {
      let low = (lows[channel] || 0) + HAIR;
      let sum = 0;
      for (let at = channel; at < samples.length; at += lows.length) {
        const high = (samples[at] as number) - low;
        low += smoothing * high;
        sum += high * high;
      }
      lows[channel] = low;
      if (sum > loudest && sum < Infinity) loudest = sum;
    }
    return (loudest * lows.length) / Math.max(1, samples.length);
  }
}

import { Ear, type VoiceFormat, type VoiceWindow } from '../ear.js';
import type { Moment } from './moment.js';
import { NoiseFloor } from './noise-floor.js';
import { SecondHearing } from './second-hearing.js';

/** 10 ms of interleaved samples. */
export interface Chunk extends VoiceFormat {
  readonly samples: Float32Array;
  readonly endSeconds: number;
}

const HIGH_PASS_HZ = 200;
/** Added to the filter's state, which would otherwise decay into slow denormal numbers. */
const HAIR = 1e-20;

/** Gives each chunk its power, the noise's, and its chance of speech. */
export class Listener {
  readonly #ear: Ear;
  readonly #secondHearing = new SecondHearing();
  readonly #noise = new NoiseFloor();
  readonly #smoothing: number;
  /** For each channel, what lies under the cutoff. */
  readonly #lows: Float64Array;
  readonly #waiting: Moment[] = [];

  constructor(format: VoiceFormat) {
    this.#ear = new Ear(format);
    this.#smoothing = 1 - Math.exp((-2 * Math.PI * HIGH_PASS_HZ) / format.sampleRate);
    this.#lows = new Float64Array(format.channels);
  }

  add({ samples, endSeconds }: Chunk): Moment[] {
    const power = this.#powerOf(samples);
    this.#noise.add(power);
    this.#waiting.push({
      endSeconds,
      power,
      noisePower: this.#noise.power,
      backgroundPower: 0,
      probability: 0,
      isMissed: false,
      timbre: undefined,
      pitchHz: undefined,
      keep: false,
    });
    return this.#release(this.#ear.measure(samples));
  }

  finish(): Moment[] {
    return [...this.#release(this.#ear.finish()), ...this.#waiting];
  }

  #release(windows: Iterable<VoiceWindow>): Moment[] {
    const moments: Moment[] = [];
    for (const { endSeconds, probability } of windows) {
      const count = this.#waiting.findLastIndex((moment) => moment.endSeconds <= endSeconds + 0.005) + 1;
      const covered = this.#waiting.splice(0, count);
      for (const moment of covered) moment.probability = probability;
      this.#secondHearing.review(covered, this.#ear.channels);
      moments.push(...covered);
    }
    return moments;
  }

  #powerOf(samples: Float32Array): number {
    const lows = this.#lows;
    const smoothing = this.#smoothing;
    const kept = 1 - smoothing;
    const stride = lows.length;
    let loudest = 0;
    for (let channel = 0; channel < lows.length; channel++) {
      let low = (lows[channel] || 0) + HAIR;
      let sum = 0;
      for (let at = channel; at < samples.length; at += stride) {
        const sample = samples[at] as number;
        const high = sample - low;
        // Not `low += smoothing * high`, in which each sample would wait a step longer for the one before.
        low = kept * low + smoothing * sample;
        sum += high * high;
      }
      lows[channel] = low;
      if (sum > loudest && sum < Infinity) loudest = sum;
    }
    return (loudest * lows.length) / Math.max(1, samples.length);
  }
}

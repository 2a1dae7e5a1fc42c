import { type VoiceFormat, VoiceMeter, type VoiceWindow } from '../meter.js';
import type { Moment } from './moment.js';
import { NoiseFloor } from './noise-floor.js';
import { SecondHearing } from './second-hearing.js';

/** 10 ms of interleaved samples. */
export interface Chunk extends VoiceFormat {
  readonly samples: Float32Array;
  readonly endSeconds: number;
}

/** The network is dear, so it hears only the end of a warm-up. */
const METER_WARM_UP_SECONDS = 4;
const HIGH_PASS_HZ = 200;
/** Added to the filter's state, which would otherwise decay into slow denormal numbers. */
const HAIR = 1e-20;

/** Gives each chunk its power, the noise's, and its chance of speech. */
export class Listener {
  readonly #meter: VoiceMeter;
  readonly #secondHearing = new SecondHearing();
  readonly #noise = new NoiseFloor();
  readonly #smoothing: number;
  /** For each channel, what lies under the cutoff. */
  readonly #lows: Float64Array;
  readonly #waiting: Moment[] = [];
  readonly #heard: Moment[] = [];
  readonly #startSeconds: number;
  /** Where the clock of the meter starts. */
  readonly #meterSeconds: number;

  /** Sound before `startSeconds`, a multiple of 4, is only a warm-up, and gives no moments. */
  constructor(format: VoiceFormat, startSeconds = 0) {
    this.#meter = new VoiceMeter(format, (window, channels) => this.#release(window, channels));
    this.#smoothing = 1 - Math.exp((-2 * Math.PI * HIGH_PASS_HZ) / format.sampleRate);
    this.#lows = new Float64Array(format.channels);
    this.#startSeconds = startSeconds;
    this.#meterSeconds = Math.max(0, startSeconds - METER_WARM_UP_SECONDS);
  }

  add(chunks: readonly Chunk[]): Moment[] {
    for (const { samples, endSeconds } of chunks) {
      const power = this.#powerOf(samples);
      this.#noise.add(power);
      if (endSeconds <= this.#meterSeconds) continue;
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
      this.#meter.measure(samples);
    }
    return this.#heard.splice(0);
  }

  finish(): Moment[] {
    this.#meter.finish();
    return this.#heard.concat(this.#waiting);
  }

  #release({ endSeconds, probability }: VoiceWindow, channels: readonly Float32Array[]): void {
    const lastSeconds = this.#meterSeconds + endSeconds + 0.005;
    const covered = this.#waiting.splice(0, this.#waiting.findLastIndex((each) => each.endSeconds <= lastSeconds) + 1);
    for (const moment of covered) moment.probability = probability;
    this.#secondHearing.review(covered, channels);
    for (const moment of covered) if (moment.endSeconds > this.#startSeconds) this.#heard.push(moment);
  }

  /** Filters two channels at a time, since each sample waits for the one before. An odd one is paired with itself. */
  #powerOf(samples: Float32Array): number {
    const lows = this.#lows;
    const smoothing = this.#smoothing;
    const kept = 1 - smoothing;
    const stride = lows.length;
    let loudest = 0;
    for (let left = 0; left < stride; left += 2) {
      const right = Math.min(left + 1, stride - 1);
      let leftLow = (lows[left] || 0) + HAIR;
      let rightLow = (lows[right] || 0) + HAIR;
      let leftSum = 0;
      let rightSum = 0;
      for (let at = 0; at < samples.length; at += stride) {
        const leftSample = samples[at + left] as number;
        const rightSample = samples[at + right] as number;
        leftSum += (leftSample - leftLow) * (leftSample - leftLow);
        rightSum += (rightSample - rightLow) * (rightSample - rightLow);
        leftLow = kept * leftLow + smoothing * leftSample;
        rightLow = kept * rightLow + smoothing * rightSample;
      }
      lows[left] = leftLow;
      lows[right] = rightLow;
      for (const sum of [leftSum, rightSum]) if (sum > loudest && sum < Infinity) loudest = sum;
    }
    return (loudest * stride) / Math.max(1, samples.length);
  }
}

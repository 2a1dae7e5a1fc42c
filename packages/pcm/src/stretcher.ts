import { checkRange, type PcmFormat } from './format.js';
import { concat } from './series.js';
import { type PcmProcessor, PcmTransform } from './transform.js';

const BLOCK_SECONDS = 0.02;
/** Reaches half a period either way of any pitch down to 50 Hz. */
const SEARCH_SECONDS = 0.01;
/** Blocks are compared at about this rate, which is plenty to line up a pitch. */
const COMPARE_HERTZ = 8000;

/**
 * Changes the speed of sound and not its pitch (WSOLA). Each block of output fades from the natural continuation of
 * the block before to a piece of the source near its proper place, chosen so that the two waves line up.
 */
export class Stretcher implements PcmProcessor {
  readonly #layout: PcmFormat;
  readonly #speed: number;
  readonly #blockSamples: number;
  readonly #searchSamples: number;
  /** Interleaved source, from `#startSample` on. */
  #source = new Float32Array(0);
  #startSample = 0;
  #continuation: Float32Array | undefined;
  #outputSamples = 0;

  constructor(layout: PcmFormat, speed: number) {
    this.#layout = layout;
    this.#speed = speed;
    this.#blockSamples = Math.ceil(layout.sampleRate * BLOCK_SECONDS);
    this.#searchSamples = Math.ceil(layout.sampleRate * SEARCH_SECONDS);
  }

  add(samples: Float32Array): Float32Array[] {
    this.hold(samples);
    return this.take(this.#dueSamples, false);
  }

  /** The output then has the source's length over the speed, to the sample. */
  finish(): Float32Array[] {
    return this.take(this.#dueSamples, true);
  }

  /** With `take`, for a caller that has its own idea of the output's length. */
  hold(samples: Float32Array): void {
    const { channels } = this.#layout;
    const heldEnd = this.#endSample;
    const endSample = heldEnd + samples.length / channels;
    // The last blocks stay within the source, so they may need to reach back from its end.
    const neededFrom = Math.min(this.#properSample, endSample - 2 * this.#blockSamples) - 2 * this.#searchSamples;
    const startSample = Math.max(this.#startSample, neededFrom);
    const held = this.#source.subarray((startSample - this.#startSample) * channels);
    this.#source = concat(Float32Array, [held, samples.subarray(Math.max(0, startSample - heldEnd) * channels)]);
    this.#startSample = startSample;
  }

  /** Up to `count` more samples: exactly that many once the source `isComplete`. */
  take(count: number, isComplete: boolean): Float32Array[] {
    const blocks: Float32Array[] = [];
    for (let left = count; left > 0; left -= this.#blockSamples) {
      const hasSource = this.#properSample + this.#searchSamples + 2 * this.#blockSamples <= this.#endSample;
      if (!isComplete && (left < this.#blockSamples || !hasSource)) break;
      blocks.push(this.#nextBlock().subarray(0, left * this.#layout.channels));
    }
    return blocks;
  }

  get #endSample(): number {
    return this.#startSample + this.#source.length / this.#layout.channels;
  }

  get #dueSamples(): number {
    return Math.round(this.#endSample / this.#speed) - this.#outputSamples;
  }

  get #properSample(): number {
    return Math.round(this.#outputSamples * this.#speed);
  }

  #nextBlock(): Float32Array {
    const { channels } = this.#layout;
    const length = this.#blockSamples * channels;
    const from = (this.#bestSample() - this.#startSample) * channels;
    const piece = new Float32Array(2 * length);
    piece.set(this.#source.subarray(from, from + 2 * length));
    const previous = this.#continuation ?? piece;
    const block = new Float32Array(length);
    for (let i = 0; i < length; i++) {
      const gain = (Math.floor(i / channels) + 0.5) / this.#blockSamples;
      block[i] = (piece[i] as number) * gain + (previous[i] as number) * (1 - gain);
    }
    this.#continuation = piece.subarray(length);
    this.#outputSamples += this.#blockSamples;
    return block;
  }

  #bestSample(): number {
    const previous = this.#continuation;
    if (!previous) return this.#startSample;
    const latest = Math.max(this.#startSample, this.#endSample - 2 * this.#blockSamples);
    const last = Math.min(latest, this.#properSample + this.#searchSamples);
    const first = Math.max(this.#startSample, last - 2 * this.#searchSamples);
    const stride = Math.ceil(this.#layout.sampleRate / COMPARE_HERTZ);
    let best = Math.min(last, Math.max(first, this.#properSample));
    let bestLikeness = this.#likeness(previous, best, stride);
    const search = (from: number, to: number, step: number): void => {
      for (let sample = Math.max(first, from); sample <= Math.min(last, to); sample += step) {
        const likeness = this.#likeness(previous, sample, stride);
        if (likeness > bestLikeness) [best, bestLikeness] = [sample, likeness];
      }
    };
    search(first, last, stride);
    search(best - stride + 1, best + stride - 1, 1);
    return best;
  }

  #likeness(previous: Float32Array, sample: number, stride: number): number {
    const { channels } = this.#layout;
    const source = this.#source;
    const from = (sample - this.#startSample) * channels;
    const length = Math.min(previous.length, source.length - from);
    let product = 0;
    let energy = Number.MIN_VALUE;
    for (let at = 0; at < length; at += stride * channels) {
      for (let i = at; i < at + channels; i++) {
        const value = source[from + i] as number;
        product += value * (previous[i] as number);
        energy += value * value;
      }
    }
    return product / Math.sqrt(energy);
  }
}

/** Plays PCM `speed` times as fast, from 0.25 to 1000, at its own pitch. */
export class SpeedStream extends PcmTransform {
  constructor({ speed, ...format }: PcmFormat & { readonly speed: number }) {
    checkRange('speed', speed, 0.25, 1000);
    super(format, new Stretcher(format, speed));
  }
}

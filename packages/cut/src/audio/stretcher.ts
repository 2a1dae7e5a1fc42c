import { fromFloats, type PcmLayout, toFloats } from '@hushcut/pcm';

const BLOCK_SECONDS = 0.02;
/** Reaches half a period either way of any pitch down to 50 Hz. */
const SEARCH_SECONDS = 0.01;
/** Blocks are compared at about this rate, which is plenty to line up a pitch. */
const COMPARE_HERTZ = 8000;

/**
 * Changes the speed of sound and not its pitch (WSOLA). Each block of output fades from the natural continuation of
 * the block before to a piece of the source near its proper place, chosen so that the two waves line up.
 */
export class Stretcher {
  readonly #layout: PcmLayout;
  readonly #speed: number;
  readonly #blockSamples: number;
  readonly #searchSamples: number;
  /** Interleaved source, from `#startSample` on. */
  #source = new Float64Array(0);
  #startSample = 0;
  #continuation: Float64Array | undefined;
  #outputSamples = 0;

  constructor(layout: PcmLayout, speed: number) {
    this.#layout = layout;
    this.#speed = speed;
    this.#blockSamples = Math.ceil(layout.sampleRate * BLOCK_SECONDS);
    this.#searchSamples = Math.ceil(layout.sampleRate * SEARCH_SECONDS);
  }

  add(chunks: readonly Buffer[]): void {
    if (chunks.length === 0) return;
    const { channels, blockBytes } = this.#layout;
    const pcm = Buffer.concat(chunks);
    const heldEnd = this.#endSample;
    const endSample = heldEnd + pcm.length / blockBytes;
    // The last blocks stay within the source, so they may need to reach back from its end.
    const neededFrom = Math.min(this.#properSample, endSample - 2 * this.#blockSamples) - 2 * this.#searchSamples;
    const startSample = Math.max(this.#startSample, neededFrom);
    const source = new Float64Array((endSample - startSample) * channels);
    const held = this.#source.subarray((startSample - this.#startSample) * channels);
    source.set(held);
    const offset = Math.max(0, startSample - heldEnd) * blockBytes;
    source.set(toFloats(pcm.subarray(offset), this.#layout), held.length);
    this.#source = source;
    this.#startSample = startSample;
  }

  /** Up to `count` more samples: exactly that many once the source `isComplete`. */
  take(count: number, isComplete: boolean): Buffer[] {
    const blocks: Buffer[] = [];
    for (let left = count; left > 0; left -= this.#blockSamples) {
      const hasSource = this.#properSample + this.#searchSamples + 2 * this.#blockSamples <= this.#endSample;
      if (!isComplete && (left < this.#blockSamples || !hasSource)) break;
      blocks.push(this.#nextBlock().subarray(0, left * this.#layout.blockBytes));
    }
    return blocks;
  }

  get #endSample(): number {
    return this.#startSample + this.#source.length / this.#layout.channels;
  }

  get #properSample(): number {
    return Math.round(this.#outputSamples * this.#speed);
  }

  #nextBlock(): Buffer {
    const { channels } = this.#layout;
    const length = this.#blockSamples * channels;
    const from = (this.#bestSample() - this.#startSample) * channels;
    const piece = new Float64Array(2 * length);
    piece.set(this.#source.subarray(from, from + 2 * length));
    const previous = this.#continuation ?? piece;
    const block = new Float64Array(length);
    for (let i = 0; i < length; i++) {
      const gain = (Math.floor(i / channels) + 0.5) / this.#blockSamples;
      block[i] = (piece[i] as number) * gain + (previous[i] as number) * (1 - gain);
    }
    this.#continuation = piece.subarray(length);
    this.#outputSamples += this.#blockSamples;
    return fromFloats(block, this.#layout);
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

  #likeness(previous: Float64Array, sample: number, stride: number): number {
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

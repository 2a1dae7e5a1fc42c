import { windowedSinc } from '@hushcut/pcm/pure';

/** The gain is set once for each block, and runs straight from one setting to the next. */
const BLOCKS_PER_SECOND = 1000;
const LEAST_BLOCK_SAMPLES = 16;
export const ATTACK_BLOCKS = 4;
/** How much of the way back the gain goes in a block. */
const RELEASE = 0.02;
/** Samples on each side of an interpolated one. */
const REACH = 16;
/** A peak between samples is taken to pass them by no more than this much of the largest second difference nearby. */
const MOST_OVERSHOOT = 0.5;

/** A meter's three instants between two samples miss the peaks of sibilants at 16 kHz. */
const PHASE_COUNT = 5;
/** Windowed sincs: for each tap, its weight at each instant. */
const TAPS = Float64Array.from({ length: 2 * REACH * PHASE_COUNT }, (_, index) => {
  const sixths = (index % PHASE_COUNT) + 1;
  return windowedSinc(Math.floor(index / PHASE_COUNT) - (REACH - 1) - sixths / 6, REACH);
});

export const limiterBlockSamples = (sampleRate: number): number =>
  Math.max(LEAST_BLOCK_SAMPLES, Math.round(sampleRate / BLOCKS_PER_SECOND));

/** The largest value between a sample and the next of its channel. 0 too near an end of `samples` to tell. */
export function peakAfter(samples: Float32Array, at: number, stride: number): number {
  if (at < (REACH - 1) * stride || at + REACH * stride >= samples.length) return 0;
  // Each instant has a sum of its own, so that none waits for another.
  const taps = TAPS;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let e = 0;
  for (let tap = 0, from = at - (REACH - 1) * stride; tap < taps.length; tap += PHASE_COUNT, from += stride) {
    const sample = samples[from] as number;
    a += sample * (taps[tap] as number);
    b += sample * (taps[tap + 1] as number);
    c += sample * (taps[tap + 2] as number);
    d += sample * (taps[tap + 3] as number);
    e += sample * (taps[tap + 4] as number);
  }
  return Math.max(Math.abs(a), Math.abs(b), Math.abs(c), Math.abs(d), Math.abs(e));
}

/** The gain at the end of a block, given the most that each can take: one from which the next few are reached gently. */
export function gainAfter(from: number, limits: ArrayLike<number>, block: number): number {
  let gain = Math.min(1, from + (1 - from) * RELEASE + 1e-6, limits[block] as number);
  for (let ahead = 0; ahead < ATTACK_BLOCKS; ahead++) {
    const limit = limits[block + 1 + ahead] as number;
    const allowed = limit + ((1 - limit) * ahead) / ATTACK_BLOCKS;
    if (allowed < gain) gain = allowed;
  }
  return gain;
}

/** Holds the true peaks of interleaved sound under a ceiling. It looks ahead, and moves no sample in time. */
export class Limiter {
  readonly #ceiling: number;
  readonly #channels: number;
  /** Over all channels. */
  readonly #blockLength: number;
  /** The last block that was given out, then those that were not. */
  #held: Float32Array;
  /** For each of the latter, as far as it is known, the most gain that it can take. */
  readonly #limits: number[] = [];
  #gain: number | undefined;

  constructor(ceiling: number, sampleRate: number, channels: number) {
    this.#ceiling = ceiling;
    this.#channels = channels;
    this.#blockLength = limiterBlockSamples(sampleRate) * channels;
    this.#held = new Float32Array(this.#blockLength);
  }

  add(samples: Float32Array): Float32Array {
    const length = this.#blockLength;
    const held = new Float32Array(this.#held.length + samples.length);
    held.set(this.#held);
    held.set(samples, this.#held.length);
    const limits = this.#limits;
    while ((limits.length + 3) * length <= held.length) limits.push(this.#limitOf(held, (limits.length + 1) * length));

    const blockCount = Math.max(0, limits.length - ATTACK_BLOCKS - 1);
    const output = held.slice(length, (blockCount + 1) * length);
    for (let block = 0; block < blockCount; block++) {
      const from = this.#gain ?? gainAfter(1, limits, 0);
      const to = gainAfter(from, limits, block);
      if (from < 1 || to < 1) this.#ramp(output, block * length, from, to);
      this.#gain = to;
    }
    limits.splice(0, blockCount);
    this.#held = held.subarray(blockCount * length);
    return output;
  }

  finish(): Float32Array {
    const owedCount = this.#held.length - this.#blockLength;
    return this.add(new Float32Array((ATTACK_BLOCKS + 4) * this.#blockLength)).subarray(0, owedCount);
  }

  #ramp(samples: Float32Array, start: number, from: number, to: number): void {
    for (let i = 0; i < this.#blockLength; i++) {
      samples[start + i] = (samples[start + i] as number) * (from + ((to - from) * i) / this.#blockLength);
    }
  }

  #limitOf(samples: Float32Array, start: number): number {
    const stride = this.#channels;
    const end = start + this.#blockLength;
    let largest = 0;
    let bend = 0;
    for (let at = start; at < end + stride; at++) {
      const sample = samples[at] as number;
      const second = Math.abs((samples[at - stride] as number) - 2 * sample + (samples[at + stride] as number));
      if (second > bend) bend = second;
      if (Math.abs(sample) > largest) largest = Math.abs(sample);
    }
    if (largest + bend * MOST_OVERSHOOT <= this.#ceiling) return 1;
    let peak = Math.max(this.#ceiling, largest);
    for (let at = start; at < end; at++) {
      const least = peak - bend * MOST_OVERSHOOT;
      if (Math.abs(samples[at] as number) > least || Math.abs(samples[at + stride] as number) > least)
        peak = Math.max(peak, peakAfter(samples, at, stride));
    }
    return this.#ceiling / peak;
  }
}

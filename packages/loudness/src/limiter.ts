import { checkFormat, type PcmFormat, type PcmProcessor, PcmTransform, toAmplitude } from '@hushcut/pcm';
import { checkRange } from '@hushcut/pcm/internal';
import { truePeak } from './true-peak.js';

/** The gain is set once for each block, and runs straight from one setting to the next. */
const BLOCKS_PER_SECOND = 1000;
const LEAST_BLOCK_SAMPLES = 16;
export const ATTACK_BLOCKS = 4;
/** How much of the way back the gain goes in a block. */
const RELEASE = 0.02;
/** Meters differ a little, and by any of them this stays under -1 dB. */
export const DEFAULT_CEILING_DB = -1.2;

export const limiterBlockSamples = (sampleRate: number): number =>
  Math.max(LEAST_BLOCK_SAMPLES, Math.round(sampleRate / BLOCKS_PER_SECOND));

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

/** What a limiter is to do, and to what. */
export interface LimiterOptions extends PcmFormat {
  /** One steady gain before the limiter, from -200 to 200. Default 0. */
  readonly gainDb?: number | undefined;
  /** The highest true peak, from -60 to 0 dBTP. Default -1.2. */
  readonly ceilingDb?: number | undefined;
}

/** Holds the true peaks of interleaved sound under a ceiling. It looks ahead, and moves no sample in time. */
export class Limiter implements PcmProcessor {
  readonly #steadyGain: number;
  readonly #ceiling: number;
  readonly #channels: number;
  /** Over all channels. */
  readonly #blockLength: number;
  /** The last block that was given out, then those that were not. Its buffer is used again and again. */
  #held: Float32Array;
  /** For each of the latter, as far as it is known, the most gain that it can take. */
  readonly #limits: number[] = [];
  #gain: number | undefined;

  constructor({ gainDb = 0, ceilingDb = DEFAULT_CEILING_DB, ...format }: LimiterOptions) {
    const { sampleRate, channels } = checkFormat(format);
    checkRange('gainDb', gainDb, -200, 200);
    checkRange('ceilingDb', ceilingDb, -60, 0);
    this.#steadyGain = toAmplitude(gainDb);
    this.#ceiling = toAmplitude(ceilingDb);
    this.#channels = channels;
    this.#blockLength = limiterBlockSamples(sampleRate) * channels;
    this.#held = new Float32Array(this.#blockLength);
  }

  /** Returns what is ready, which is all but the last few milliseconds. */
  add(samples: Float32Array): Float32Array[] {
    const length = this.#blockLength;
    const count = this.#held.length + samples.length;
    const { buffer } = this.#held;
    const held = 4 * count <= buffer.byteLength ? new Float32Array(buffer, 0, count) : new Float32Array(count);
    held.set(this.#held);
    held.set(samples, this.#held.length);
    const gain = this.#steadyGain;
    if (gain !== 1) for (let at = this.#held.length; at < held.length; at++) held[at] = (held[at] as number) * gain;
    const limits = this.#limits;
    for (let start = (limits.length + 1) * length; start + 2 * length <= held.length; start += length)
      limits.push(this.#ceiling / truePeak(held, start, start + length, this.#channels, this.#ceiling));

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
    return blockCount > 0 ? [output] : [];
  }

  finish(): Float32Array[] {
    const owedCount = this.#held.length - this.#blockLength;
    if (owedCount === 0) return [];
    return this.add(new Float32Array((ATTACK_BLOCKS + 4) * this.#blockLength)).map((all) => all.subarray(0, owedCount));
  }

  #ramp(samples: Float32Array, start: number, from: number, to: number): void {
    for (let i = 0; i < this.#blockLength; i++) {
      samples[start + i] = (samples[start + i] as number) * (from + ((to - from) * i) / this.#blockLength);
    }
  }
}

/** A Transform from PCM bytes, split anywhere, to the same number of samples with their true peaks held down. */
export class LimiterStream extends PcmTransform {
  constructor(options: LimiterOptions) {
    super(options, new Limiter(options));
  }
}

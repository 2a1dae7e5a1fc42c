import { checkFormat, type PcmFormat, type PcmProcessor, PcmTransform, toAmplitude } from '@hushcut/pcm';
import { checkRange } from '@hushcut/pcm/internal';
import { humRemover } from './hum.js';
import { rumbleFilter } from './rumble.js';
import { suppressor } from './suppressor.js';
import type { Step } from './surroundings.js';

export interface DenoiseOptions extends PcmFormat {
  /** From 0, which takes only hum and rumble, to 1, which turns other noise down by up to 30 dB. Default 0.6. */
  readonly strength?: number | undefined;
  /** Cleans each channel for itself. Otherwise all get the same gains, which keeps a stereo image. */
  readonly areMicrophones?: boolean | undefined;
}

const MOST_DB = 30;
/** Far over full scale, but its powers still fit in a float. */
const MOST_SAMPLE = 1e6;
/** Hops last 10 ms, so a block holds whole cycles of either mains. */
const BLOCK_HOPS = 10;

/** A sample that is no number would stay in every filter for good, so it becomes 0. */
function pick(block: Float32Array, channel: number, channels: number): Float32Array {
  const samples = new Float32Array(block.length / channels);
  for (let at = 0; at < samples.length; at++) {
    const sample = block[at * channels + channel] as number;
    if (Math.abs(sample) < MOST_SAMPLE) samples[at] = sample;
  }
  return samples;
}

function interleave(channels: readonly Float32Array[]): Float32Array {
  const all = new Float32Array(channels.length * (channels[0]?.length ?? 0));
  for (const [channel, samples] of channels.entries())
    for (let at = 0; at < samples.length; at++) all[at * channels.length + channel] = samples[at] as number;
  return all;
}

/** Takes out hum, rumble and room noise. It holds back about 3.5 s, and gives each sample back in its place. */
export class Denoiser implements PcmProcessor {
  readonly #hop: number;
  readonly #filters: readonly Step<Float32Array>[];
  readonly #suppressors: readonly Step<Float32Array[]>[];
  /** Interleaved. It is never cleared, so the last block is filled up with sound like its own. */
  readonly #block: Float32Array;
  #readCount = 0;
  /** Starts below 0, by the half frame that lies before the sound. */
  #writtenCount: number;

  constructor({ strength = 0.6, areMicrophones, ...format }: DenoiseOptions) {
    const { sampleRate, channels } = checkFormat(format);
    checkRange('strength', strength, 0, 1);
    const hop = Math.round(sampleRate / 100);
    this.#hop = hop;
    this.#filters = Array.from({ length: channels }, () => {
      const withoutRumble = rumbleFilter(sampleRate);
      const withoutHum = humRemover(BLOCK_HOPS * hop);
      return (block) => withoutHum(withoutRumble(block));
    });
    const count = areMicrophones ? channels : 1;
    const leastGain = toAmplitude(-MOST_DB * strength);
    this.#suppressors = Array.from({ length: count }, () => suppressor(hop, channels / count, leastGain));
    this.#block = new Float32Array(BLOCK_HOPS * hop * channels);
    this.#writtenCount = -hop * channels;
  }

  add(samples: Float32Array): Float32Array[] {
    const cleaned: Float32Array[] = [];
    for (let at = 0; at < samples.length; ) {
      const filled = this.#readCount % this.#block.length;
      const part = samples.subarray(at, at + this.#block.length - filled);
      this.#block.set(part, filled);
      at += part.length;
      this.#readCount += part.length;
      if (filled + part.length === this.#block.length) cleaned.push(...this.#step(this.#block));
    }
    return cleaned;
  }

  finish(): Float32Array[] {
    const cleaned = [...this.#step(this.#block), ...this.#step(this.#block)];
    while (this.#writtenCount < this.#readCount) cleaned.push(...this.#step(undefined));
    return cleaned;
  }

  *#step(block: Float32Array | undefined): Generator<Float32Array> {
    const channels = this.#filters.flatMap((filter, at, { length }) => filter(block && pick(block, at, length)) ?? []);
    for (let from = 0; from < BLOCK_HOPS * this.#hop; from += this.#hop) {
      const hops = channels.map((samples) => samples.subarray(from, from + this.#hop));
      const cleaned = this.#suppressors.flatMap(
        (suppress, _, { length }) =>
          suppress(hops.length > 0 ? hops.splice(0, channels.length / length) : undefined) ?? [],
      );
      const owedCount = this.#readCount - this.#writtenCount;
      if (this.#writtenCount >= 0 && owedCount > 0) yield interleave(cleaned).subarray(0, owedCount);
      this.#writtenCount += cleaned.length * this.#hop;
    }
  }
}

/** Takes raw PCM, split anywhere, and gives as much back with less noise. */
export class DenoiseStream extends PcmTransform {
  constructor(options: DenoiseOptions) {
    super(options, new Denoiser(options));
  }
}

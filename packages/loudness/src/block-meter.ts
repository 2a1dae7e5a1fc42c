import { type PcmLayout, toAmplitude, toFloats } from '@hushcut/pcm';
import { concat, Series } from '@hushcut/pcm/internal';
import { BLOCKS_PER_SPAN, DRIVES_DB, LOSS_STEP_DB, type LoudnessBlocks } from './gain.js';
import { ATTACK_BLOCKS, gainAfter, limiterBlockSamples } from './limiter.js';
import { peakAfter } from './true-peak.js';

const BLOCK_SECONDS = 0.025;
/** Far under any sound. It keeps logarithms finite, and the filters away from denormal numbers, which are slow. */
const TINY = 1e-15;
/** ffmpeg's layouts, with a letter for each channel: surround, LFE or other. The first of a size is its default. */
const LAYOUTS = `2.1=ool 4.0=ooos 5.0=oooss 5.1=ooolss 6.1=ooolsss 7.1=ooolssss 3.0=ooo 3.0(back)=oos 3.1=oool quad=ooss
  quad(side)=ooss 4.1=oools 5.0(side)=oooss 5.1(side)=ooolss 6.0=ooosss 6.0(front)=ooooss hexagonal=ooosss 3.1.2=oooloo
  6.1(back)=ooolsss 6.1(front)=oolooss 7.0=ooossss 7.0(front)=oooooss 7.1(wide)=ooolssoo 7.1(wide-side)=ooolooss
  octagonal=ooosssss cube=oossooss 5.1.2=ooolssoo 5.1.2(back)=ooolssoo 5.1.4=ooolssooss 7.1.2=ooolssssoo
  7.1.4=ooolssssooss 7.2.3=ooolssssoosl 9.1.4=ooolssoossooss hexadecagonal=ooosssssooosssoo 9.1.6=ooolssoossoossoo
  22.2=ooolssoosssoooossslooooo`.split(/\s+/);

/** What each channel's energy counts for, as in ffmpeg's ebur128. In a layout that is not known, all count alike. */
function channelWeights(channels: number, layout = ''): number[] {
  const names = /\w+(\+\w+)+/.exec(layout)?.[0].split('+');
  const listed = names?.map((name) => (/^LFE/.test(name) ? 'l' : /^(T?B[LCR]|SD?[LR])$/.test(name) ? 's' : 'o'));
  const known = LAYOUTS.map((entry) => entry.split('=')).filter(([, kinds]) => kinds?.length === channels);
  const kinds = listed ?? (known.find(([name]) => name === layout) ?? (layout ? undefined : known[0]))?.[1] ?? '';
  return Array.from({ length: channels }, (_, at) => (kinds[at] === 'l' ? 0 : kinds[at] === 's' ? 1.41 : 1));
}

/** The shelf and the high-pass of ITU-R BS.1770 at any rate, by the bilinear transform. */
function kWeighting(sampleRate: number) {
  const poles = (hertz: number, q: number) => {
    const k = Math.tan(Math.PI * Math.min(0.49, hertz / sampleRate));
    const a0 = 1 + k / q + k * k;
    return { k, q, a0, a1: (2 * (k * k - 1)) / a0, a2: (1 - k / q + k * k) / a0 };
  };
  const { k, q, a0, a1, a2 } = poles(1681.97445, 0.70717524);
  const { a1: c1, a2: c2 } = poles(38.135471, 0.50032704);
  const high = toAmplitude(3.99984385);
  const band = (high ** 0.49966677 * k) / q;
  const b0 = (high + band + k * k) / a0;
  const b1 = (2 * (k * k - high)) / a0;
  const b2 = (high - band + k * k) / a0;
  return { b0, b1, b2, a1, a2, c1, c2 };
}

const blockTicks = (sampleRate: number): number =>
  Math.ceil((sampleRate * BLOCK_SECONDS) / limiterBlockSamples(sampleRate));

export const spanSamples = (sampleRate: number): number =>
  BLOCKS_PER_SPAN * blockTicks(sampleRate) * limiterBlockSamples(sampleRate);

/** Takes the blocks of stretches that follow one another. All but the last must end with a whole span. */
export function concatBlocks(parts: readonly LoudnessBlocks[]): LoudnessBlocks {
  const all = (field: 'levels' | 'peaks' | 'losses'): ArrayLike<number>[] => parts.map((part) => part[field]);
  return {
    blockSeconds: parts[0]?.blockSeconds ?? BLOCK_SECONDS,
    levels: concat(Int16Array, all('levels')),
    peaks: concat(Int16Array, all('peaks')),
    losses: concat(Uint8Array, all('losses')),
  };
}

/** Measures gapless PCM, a span at a time. A tick is one of the limiter's blocks, about a millisecond. */
export class BlockMeter {
  readonly #layout: PcmLayout;
  readonly #channels: { weight: number; state: Float64Array }[];
  readonly #tickSamples: number;
  readonly #blockTicks: number;
  readonly #span: Float32Array;
  #filled = 0;
  /** For each tick of the span before, from which the limiter is still recovering, of this one, and a few more. */
  readonly #tickPeaks: Float64Array;
  readonly levels = new Series(Int16Array);
  readonly #peaks = new Series(Int16Array);
  readonly #losses = new Series(Uint8Array);

  constructor(layout: PcmLayout, channelLayout: string | undefined) {
    const { channels, sampleRate } = layout;
    this.#layout = layout;
    this.#channels = channelWeights(channels, channelLayout).map((weight) => ({ weight, state: new Float64Array(4) }));
    this.#tickSamples = limiterBlockSamples(sampleRate);
    this.#blockTicks = blockTicks(sampleRate);
    this.#span = new Float32Array(spanSamples(sampleRate) * channels);
    this.#tickPeaks = new Float64Array(2 * BLOCKS_PER_SPAN * this.#blockTicks + ATTACK_BLOCKS).fill(TINY);
  }

  /** Takes whole samples of every channel. */
  add(data: Uint8Array): void {
    const sampleBytes = this.#layout.blockBytes / this.#layout.channels;
    for (let offset = 0; offset < data.length; ) {
      const part = data.subarray(offset, offset + (this.#span.length - this.#filled) * sampleBytes);
      toFloats(part, this.#layout, 1, this.#span.subarray(this.#filled));
      this.#filled += part.length / sampleBytes;
      offset += part.length;
      if (this.#filled === this.#span.length) this.#measureSpan();
    }
  }

  finish(skippedSpans = 0): LoudnessBlocks {
    if (this.#filled > 0) this.#measureSpan();
    const blockSeconds = (this.#blockTicks * this.#tickSamples) / this.#layout.sampleRate;
    return {
      blockSeconds,
      levels: this.levels.toArray().subarray(skippedSpans * BLOCKS_PER_SPAN),
      peaks: this.#peaks.toArray().subarray(skippedSpans),
      losses: this.#losses.toArray().subarray(skippedSpans * DRIVES_DB.length),
    };
  }

  #measureSpan(): void {
    const energies = new Float64Array(BLOCKS_PER_SPAN * this.#blockTicks);
    this.#span.fill(0, this.#filled);
    this.#tickPeaks.copyWithin(0, energies.length).fill(TINY, energies.length);
    for (const [channel, { weight, state }] of this.#channels.entries()) this.#weigh(channel, weight, state, energies);
    for (let tick = 0; tick * this.#tickSamples * this.#channels.length < this.#filled; tick += this.#blockTicks) {
      const energy = energies.subarray(tick, tick + this.#blockTicks).reduce((sum, each) => sum + each, TINY);
      this.levels.push(Math.round(1000 * Math.log10(energy / (this.#blockTicks * this.#tickSamples))));
    }
    const peak = this.#tickPeaks.reduce((most, each) => Math.max(most, each));
    this.#peaks.push(Math.round(2000 * Math.log10(peak)));
    const limits = new Float64Array(this.#tickPeaks.length);
    for (const driveDb of DRIVES_DB) {
      const lossDb = limiterLossDb(energies, this.#tickPeaks, peak / toAmplitude(driveDb), limits);
      this.#losses.push(Math.min(255, Math.round(lossDb / LOSS_STEP_DB)));
    }
    this.#filled = 0;
  }

  /** Adds one channel to each tick's energy and peak. The true peak is sought beside the largest sample only. */
  #weigh(channel: number, weight: number, state: Float64Array, energies: Float64Array): void {
    const { b0, b1, b2, a1, a2, c1, c2 } = kWeighting(this.#layout.sampleRate);
    const samples = this.#span;
    const stride = this.#channels.length;
    let u1 = state[0] as number;
    let u2 = state[1] as number;
    let v1 = state[2] as number;
    let v2 = state[3] as number;
    for (let tick = 0, at = channel; tick < energies.length; tick++) {
      let energy = 0;
      let largest = 0;
      let largestAt = at;
      for (const end = at + this.#tickSamples * stride; at < end; at += stride) {
        const sample = samples[at] as number;
        const u = sample + TINY - a2 * u2 - a1 * u1;
        const v = b0 * u + b1 * u1 + b2 * u2 - c2 * v2 - c1 * v1;
        const weighted = v - 2 * v1 + v2;
        energy += weighted * weighted;
        u2 = u1;
        u1 = u;
        v2 = v1;
        v1 = v;
        if (Math.abs(sample) <= largest) continue;
        largest = Math.abs(sample);
        largestAt = at;
      }
      energies[tick] = (energies[tick] as number) + weight * energy;
      const between = peakBeside(samples, largestAt, stride);
      const place = energies.length + tick;
      this.#tickPeaks[place] = Math.max(this.#tickPeaks[place] as number, largest, between);
    }
    state.set([u1, u2, v1, v2]);
  }
}

/** The peak between a sample and its nearer neighbour in value. 0 where the wave is too smooth to rise there. */
function peakBeside(samples: Float32Array, at: number, stride: number): number {
  const sample = samples[at] as number;
  const stepBefore = Math.abs(sample - (samples[at - stride] ?? 0));
  const stepAfter = Math.abs(sample - (samples[at + stride] ?? 0));
  if (stepBefore + stepAfter <= 0.15 * Math.abs(sample)) return 0;
  return peakAfter(samples, stepBefore < stepAfter ? at - stride : at, stride);
}

/** Runs the limiter's gain over the peaks of two spans, and tells how much it takes of the energies of the second. */
function limiterLossDb(energies: Float64Array, peaks: Float64Array, ceiling: number, limits: Float64Array): number {
  for (let tick = 0; tick < peaks.length; tick++) limits[tick] = ceiling / (peaks[tick] as number);
  let whole = TINY;
  let left = TINY;
  for (let tick = 0, from = 1; tick < 2 * energies.length; tick++) {
    const to = gainAfter(from, limits, tick);
    const energy = tick < energies.length ? 0 : (energies[tick - energies.length] as number);
    whole += energy;
    left += (energy * (from * from + from * to + to * to)) / 3;
    from = to;
  }
  return 10 * Math.log10(whole / left);
}

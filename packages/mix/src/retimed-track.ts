import { checkFormat, type PcmFormat, type PcmProcessor, PcmTransform } from '@hushcut/pcm';
import { concat } from '@hushcut/pcm/internal';
import type { Clock } from '@hushcut/timeline';
import { interpolate, REACH } from './interpolate.js';

const BLOCK_SECONDS = 0.125;
/** Stretches fade into each other, or into a gap, over this long. */
const FADE_SECONDS = 0.012;

/** A stretch of the clock, in samples of the output. Its fades lie within it. */
interface Region {
  readonly from: number;
  readonly to: number;
  readonly fadesIn: boolean;
  /** Where the source's first sample would lie, by this stretch. */
  readonly origin: number;
}

function regionsOf({ rate, stretches }: Clock, sampleRate: number): Region[] {
  const halfFade = Math.round((FADE_SECONDS * sampleRate) / 2);
  // Without drift, whole samples are moved as they are.
  const origins = stretches.map(({ offsetSeconds }) => Math.round(offsetSeconds * sampleRate));
  const placeOf = (index: number, by: number): number =>
    Math.round(rate * (stretches[index]?.startSeconds ?? Infinity) * sampleRate) + (origins[by] ?? 0);
  const joins = origins.slice(1).map((_, before) => {
    const start = placeOf(before + 1, before + 1);
    const end = placeOf(before + 1, before);
    // A gap that is shorter than a fade is closed.
    return { start, end: start - end < 2 * halfFade ? start : end };
  });
  return origins
    .map((origin, index) => ({
      from: index === 0 ? origin : (joins[index - 1]?.start as number) - halfFade,
      to: (joins[index]?.end ?? Infinity) + halfFade,
      fadesIn: index > 0,
      origin,
    }))
    .filter(({ from, to }) => from < to);
}

/** Moves gapless sound onto another clock. Drift is resampled away, and what the track missed becomes silence. */
export class RetimedTrack implements PcmProcessor {
  /** How much has come out. */
  #sampleCount = 0;
  readonly #rate: number;
  readonly #channels: number;
  readonly #blockSamples: number;
  readonly #fadeSamples: number;
  readonly #regions: Region[];
  readonly #silence: Float32Array;
  /** The source from `#heldFrom` on. Before its start, it is silence. */
  #held: Float32Array;
  #heldFrom: number;

  constructor(format: PcmFormat, clock: Clock) {
    const { sampleRate, channels } = checkFormat(format);
    this.#rate = clock.rate;
    this.#channels = channels;
    this.#blockSamples = Math.ceil(BLOCK_SECONDS * sampleRate);
    this.#fadeSamples = 2 * Math.round((FADE_SECONDS * sampleRate) / 2);
    this.#regions = regionsOf(clock, sampleRate);
    this.#silence = new Float32Array(this.#blockSamples * channels);
    this.#heldFrom = -REACH - this.#fadeSamples;
    this.#held = new Float32Array(-this.#heldFrom * channels);
  }

  /** Takes interleaved samples, and gives the blocks that they complete. Silent ones may all be the same array. */
  add(samples: Float32Array): Float32Array[] {
    this.#hold(samples);
    const blocks: Float32Array[] = [];
    while (this.#canFill(this.#sampleCount + this.#blockSamples)) blocks.push(this.#fill(this.#blockSamples));
    return blocks;
  }

  finish(): Float32Array[] {
    const ownEnd = this.#heldTo;
    const ends = this.#regions.map(({ to, origin }) => Math.min(to, Math.round(ownEnd * this.#rate) + origin));
    const endSample = Math.max(...ends);
    const blocks: Float32Array[] = [];
    while (this.#sampleCount < endSample) {
      const count = Math.min(this.#blockSamples, endSample - this.#sampleCount);
      while (!this.#canFill(this.#sampleCount + count)) this.#hold(this.#silence);
      blocks.push(this.#fill(count));
    }
    return blocks;
  }

  get #heldTo(): number {
    return this.#heldFrom + this.#held.length / this.#channels;
  }

  #ownPosition({ origin }: Region, sample: number): number {
    return (sample - origin) / this.#rate;
  }

  #hold(samples: Float32Array): void {
    const needed = this.#regions.map((region) => this.#ownPosition(region, Math.max(region.from, this.#sampleCount)));
    const keptFrom = Math.max(this.#heldFrom, Math.min(this.#heldTo, Math.floor(Math.min(...needed)) - REACH));
    const kept = this.#held.subarray((keptFrom - this.#heldFrom) * this.#channels);
    this.#held = concat(Float32Array, [kept, samples]);
    this.#heldFrom = keptFrom;
  }

  #canFill(untilSample: number): boolean {
    const isHeld = (region: Region): boolean =>
      this.#ownPosition(region, Math.min(region.to, untilSample)) + REACH < this.#heldTo;
    return this.#regions.every((region) => region.from >= untilSample || isHeld(region));
  }

  #fill(count: number): Float32Array {
    const start = this.#sampleCount;
    this.#sampleCount += count;
    const regions = this.#regions.filter(({ from, to }) => from < this.#sampleCount && to > start);
    while ((this.#regions[0] as Region).to <= this.#sampleCount) this.#regions.shift();
    const [first] = regions;
    if (!first && count === this.#blockSamples) return this.#silence;
    const isWithin =
      first && first.from + this.#fadeSamples <= start && this.#sampleCount + this.#fadeSamples <= first.to;
    if (isWithin && regions.length === 1) return this.#read(first, start, count);
    const block = new Float32Array(count * this.#channels);
    for (const region of regions) this.#addFaded(region, block, start);
    return block;
  }

  #read(region: Region, start: number, count: number): Float32Array {
    const position = this.#ownPosition(region, start) - this.#heldFrom;
    if (this.#rate === 1) return this.#held.subarray(position * this.#channels, (position + count) * this.#channels);
    const samples = new Float32Array(count * this.#channels);
    interpolate(this.#held, this.#channels, position, 1 / this.#rate, samples);
    return samples;
  }

  #addFaded(region: Region, block: Float32Array, blockStart: number): void {
    const start = Math.max(region.from, blockStart);
    const samples = this.#read(region, start, Math.min(region.to, this.#sampleCount) - start);
    for (let at = 0, to = (start - blockStart) * this.#channels; at < samples.length; at++, to++) {
      const sample = start + Math.floor(at / this.#channels);
      const edgeSamples = Math.min(region.fadesIn ? sample - region.from : Infinity, region.to - sample);
      block[to] = (block[to] as number) + (samples[at] as number) * Math.min(1, edgeSamples / this.#fadeSamples);
    }
  }
}

/** A `RetimedTrack` as a Transform from PCM to PCM. */
export class Retimer extends PcmTransform {
  constructor(format: PcmFormat, clock: Clock) {
    super(format, new RetimedTrack(format, clock));
  }
}

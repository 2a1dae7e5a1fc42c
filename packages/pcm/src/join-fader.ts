import { toFloats } from './convert.js';
import type { PcmLayout } from './format.js';
import { dot } from './numbers.js';
import { SampleQueue } from './sample-queue.js';
import { fromFloats } from './transform.js';

const FADE_SECONDS = 0.003;
/** Sounds that are more opposed than this nearly cancel, and making up for that would blow up what is left. */
const LEAST_CORRELATION = -0.5;

function correlationOf(first: Float32Array, second: Float32Array): number {
  return dot(first, second) / Math.sqrt(dot(first, first) * dot(second, second)) || 0;
}

/** Keeps the power steady, however alike the two sounds are. Where that would clip, their gains add up to 1 instead. */
function crossfade(from: Float32Array, to: Float32Array, channels: number): Float32Array {
  const mixed = (correlation: number): Float32Array =>
    to.map((value, at) => {
      const angle = ((Math.PI / 2) * (Math.floor(at / channels) + 0.5) * channels) / to.length;
      const sum = (from[at] as number) * Math.cos(angle) + value * Math.sin(angle);
      return sum / Math.sqrt(1 + correlation * Math.sin(2 * angle));
    });
  const steady = mixed(Math.max(LEAST_CORRELATION, correlationOf(from, to)));
  return steady.some((value) => Math.abs(value) > 1) ? mixed(1) : steady;
}

/**
 * Crossfades at each join. The two sides must overlap for that, so the earlier one is drawn out, by fading into a
 * delayed copy of itself. So no length changes, and nothing that was cut is heard.
 */
export class JoinFader {
  readonly #layout: PcmLayout;
  readonly #fadeSamples: number;
  readonly #pending: SampleQueue;
  /** What the earlier side has after the last join, until the later side has as much. */
  #overlap: Buffer | undefined;

  constructor(layout: PcmLayout) {
    this.#layout = layout;
    this.#fadeSamples = Math.ceil(layout.sampleRate * FADE_SECONDS);
    this.#pending = new SampleQueue(layout.blockBytes);
  }

  /** Returns what no later join can touch. */
  add(chunks: readonly Buffer[]): Buffer[] {
    for (const chunk of chunks) this.#pending.add(chunk);
    return this.#take(this.#pending.heldSamples - 2 * this.#fadeSamples);
  }

  /** What is added next does not continue what came before. */
  join(): Buffer[] {
    const held = Buffer.concat(this.finish());
    if (held.length === 0) return [];
    const fadeBytes = Math.floor(held.length / this.#layout.blockBytes / 2) * this.#layout.blockBytes;
    const earlier = held.subarray(0, held.length - fadeBytes);
    this.#overlap = held.subarray(earlier.length);
    return [Buffer.concat([earlier, this.#faded(this.#overlap, earlier)])];
  }

  finish(): Buffer[] {
    return this.#take(this.#pending.heldSamples);
  }

  #take(count: number): Buffer[] {
    if (this.#overlap && count > 0) {
      const later = Buffer.concat(this.#pending.take(Infinity));
      const faded = this.#faded(this.#overlap, later);
      this.#pending.add(Buffer.concat([faded, later.subarray(faded.length)]));
      this.#overlap = undefined;
    }
    return this.#pending.take(count);
  }

  /** As long as the shorter of the two. */
  #faded(from: Buffer, to: Buffer): Buffer {
    const floats = (data: Buffer, { length }: Buffer): Float32Array => toFloats(data.subarray(0, length), this.#layout);
    return fromFloats(crossfade(floats(from, to), floats(to, from), this.#layout.channels), this.#layout);
  }
}

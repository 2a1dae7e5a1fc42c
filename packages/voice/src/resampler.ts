import { sincBank } from '@hushcut/pcm/pure';
import { FLOAT_BYTES, inMachine } from './machine.js';
import { NETWORK_RATE, WINDOW_SAMPLES } from './network.js';

/** Of the filter, on each side, at the lower of the two rates. */
const ZERO_CROSSINGS = 3;
/** An output sample is placed to this fraction of an input sample. */
const PHASE_COUNT = 128;

export const MOST_SAMPLE_RATE = 768_000;
export const MOST_CHANNELS = 64;

const reachAt = (sampleRate: number): number =>
  sampleRate === NETWORK_RATE ? 1 : Math.ceil(ZERO_CROSSINGS * Math.max(1, sampleRate / NETWORK_RATE));
/** How many samples of a channel a window is made from. */
const spanAt = (sampleRate: number): number =>
  Math.ceil((WINDOW_SAMPLES * sampleRate) / NETWORK_RATE) + 2 * reachAt(sampleRate);
/** The kernel takes taps four at a time, so a filter may end in this many zeros. */
const MOST_PADDING = 2;
const filterLength = (reach: number): number => 4 * Math.ceil(reach / 2);

/** Where any resampler works. `loadedRate` is the one that the bank is for. */
const workspace = inMachine((machine) => ({
  kernels: machine.kernels,
  interleaved: machine.allocate(spanAt(MOST_SAMPLE_RATE) * MOST_CHANNELS),
  input: machine.allocate(spanAt(MOST_SAMPLE_RATE) + MOST_PADDING),
  output: machine.allocate(WINDOW_SAMPLES),
  bank: machine.allocate(PHASE_COUNT * filterLength(reachAt(MOST_SAMPLE_RATE))),
  loadedRate: 0,
}));

/** Gathers interleaved samples into the network's windows, and brings any channel of a window to its rate. */
export class Resampler {
  readonly #sampleRate: number;
  readonly #channels: number;
  readonly #reach: number;
  readonly #bank: Float32Array;
  /** What the current window is made from. */
  readonly #held: Float32Array;
  #heldCount: number;
  /** Where the current window starts after its first whole input sample, in 1/16000 of a sample. */
  #remainder = 0;

  constructor(sampleRate: number, channels: number) {
    const cutoff = Math.min(1, NETWORK_RATE / sampleRate);
    this.#sampleRate = sampleRate;
    this.#channels = channels;
    this.#reach = reachAt(sampleRate);
    this.#bank = sincBank({ reach: this.#reach, phaseCount: PHASE_COUNT, cutoff, stride: filterLength(this.#reach) });
    this.#held = new Float32Array(spanAt(sampleRate) * channels);
    this.#heldCount = (this.#reach - 1) * channels;
  }

  get isFull(): boolean {
    return this.#heldCount === this.#held.length;
  }

  /** Takes samples from `from` until the window is full, and returns how many. */
  fill(samples: Float32Array, from: number): number {
    const part = samples.subarray(from, from + this.#held.length - this.#heldCount);
    this.#held.set(part, this.#heldCount);
    this.#heldCount += part.length;
    return part.length;
  }

  /** Fills the window up with silence. */
  pad(): void {
    this.#held.fill(0, this.#heldCount);
    this.#heldCount = this.#held.length;
  }

  read(channel: number, window: Float32Array): void {
    const space = workspace();
    const { kernels, interleaved, input, output, bank } = space;
    if (space.loadedRate !== this.#sampleRate) bank.set(this.#bank);
    space.loadedRate = this.#sampleRate;
    interleaved.set(this.#held);
    const { byteOffset } = interleaved;
    kernels.pick(
      byteOffset + channel * FLOAT_BYTES,
      byteOffset + this.#held.byteLength,
      this.#channels * FLOAT_BYTES,
      input.byteOffset,
    );
    const count = this.#held.length / this.#channels;
    input.fill(0, count, count + MOST_PADDING);
    const filterBytes = filterLength(this.#reach) * FLOAT_BYTES;
    kernels.resample(
      input.byteOffset,
      output.byteOffset,
      bank.byteOffset,
      filterBytes,
      this.#remainder,
      this.#sampleRate,
    );
    window.set(output);
  }

  /** Goes on to the next window. */
  advance(): void {
    const position = this.#remainder + WINDOW_SAMPLES * this.#sampleRate;
    const usedCount = Math.floor(position / NETWORK_RATE) * this.#channels;
    this.#remainder = position % NETWORK_RATE;
    this.#held.copyWithin(0, usedCount);
    this.#heldCount -= usedCount;
  }
}

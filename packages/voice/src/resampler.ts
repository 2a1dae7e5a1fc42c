import { NETWORK_RATE, WINDOW_SAMPLES } from './network.js';

/** Of the filter, on each side, at the lower of the two rates. */
const ZERO_CROSSINGS = 3;
/** An output sample is placed to this fraction of an input sample. */
const PHASE_COUNT = 128;

/** A windowed sinc for each phase. */
function filterBank(reach: number, cutoff: number): Float32Array {
  const bank = new Float32Array(PHASE_COUNT * 2 * reach);
  for (let phase = 0; phase < PHASE_COUNT; phase++) {
    const taps = Array.from({ length: 2 * reach }, (_, tap) => {
      const distance = tap - (reach - 1) - phase / PHASE_COUNT;
      const angle = Math.PI * cutoff * distance;
      return (angle === 0 ? 1 : Math.sin(angle) / angle) * Math.cos((Math.PI * distance) / (2 * reach)) ** 2;
    });
    const sum = taps.reduce((total, tap) => total + tap);
    bank.set(
      taps.map((tap) => tap / sum),
      phase * 2 * reach,
    );
  }
  return bank;
}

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
    this.#reach = sampleRate === NETWORK_RATE ? 1 : Math.ceil(ZERO_CROSSINGS / cutoff);
    this.#bank = filterBank(this.#reach, cutoff);
    const span = Math.ceil((WINDOW_SAMPLES * sampleRate) / NETWORK_RATE) + 2 * this.#reach;
    this.#held = new Float32Array(span * channels);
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

  /** Whether a channel differs from the first by less than a hundredth of its energy. */
  repeatsFirst(channel: number): boolean {
    const held = this.#held;
    let [difference, energy] = [0, 0];
    for (let at = 0; at < held.length; at += this.#channels) {
      const sample = held[at + channel] as number;
      difference += (sample - (held[at] as number)) ** 2;
      energy += sample * sample;
    }
    return difference <= energy / 100;
  }

  read(channel: number, window: Float32Array): void {
    const [held, bank, stride, tapCount] = [this.#held, this.#bank, this.#channels, 2 * this.#reach];
    for (let i = 0, position = this.#remainder; i < WINDOW_SAMPLES; i++, position += this.#sampleRate) {
      let at = ((position / NETWORK_RATE) | 0) * stride + channel;
      let tap = ((((position % NETWORK_RATE) * PHASE_COUNT) / NETWORK_RATE) | 0) * tapCount;
      let even = 0;
      let odd = 0;
      for (const end = tap + tapCount; tap < end; tap += 2, at += 2 * stride) {
        even += (held[at] as number) * (bank[tap] as number);
        odd += (held[at + stride] as number) * (bank[tap + 1] as number);
      }
      // One sample that is no number would stay in the network's memory for ever.
      window[i] = Math.abs(even + odd) < 1000 ? even + odd : 0;
    }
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

import { BYTES_PER_SAMPLE } from './squares.js';

const CUTOFF_HZ = 150;
/** The last two inputs and the last two outputs. */
const STATE_SIZE = 4;
/** In units of the last bit. Ringing under this is ended, or it would decay into slow denormal numbers. */
const NEGLIGIBLE = 1e-6;

/** A second-order Butterworth filter for each channel. It removes DC, and lowers 50 Hz by 19 dB and 60 Hz by 16. */
export class HighPass {
  readonly #gain: number;
  readonly #feedback1: number;
  readonly #feedback2: number;
  readonly #state: Float64Array;
  #hasStarted = false;

  constructor(sampleRate: number, channels: number) {
    const k = Math.tan(Math.PI * Math.min(CUTOFF_HZ / sampleRate, 1 / 8));
    this.#gain = 1 / (1 + Math.SQRT2 * k + k * k);
    this.#feedback1 = 2 * (k * k - 1) * this.#gain;
    this.#feedback2 = (1 - Math.SQRT2 * k + k * k) * this.#gain;
    this.#state = new Float64Array(channels * STATE_SIZE);
  }

  /** Filters the s16le samples in bytes [start, end), and adds their squares to `sums`, one entry per channel. */
  addSquares(pcm: DataView, start: number, end: number, sums: Float64Array): void {
    for (let channel = 0; channel < sums.length; channel++) {
      const first = start + channel * BYTES_PER_SAMPLE;
      const slot = channel * STATE_SIZE;
      // As if the first sample had always been there, so that a DC offset does not begin with a click.
      if (!this.#hasStarted) this.#state.fill(pcm.getInt16(first, true), slot, slot + 2);
      sums[channel] = this.#run(pcm, first, end, sums.length * BYTES_PER_SAMPLE, slot, sums[channel] as number);
    }
    this.#hasStarted = true;
  }

  /** Call between windows, which fall alike however the input is split. */
  endRinging(): void {
    const state = this.#state;
    for (let slot = 2; slot < state.length; slot += STATE_SIZE) {
      const ringing = Math.abs(state[slot] as number) + Math.abs(state[slot + 1] as number);
      if (ringing < NEGLIGIBLE) state.fill(0, slot, slot + 2);
    }
  }

  #run(pcm: DataView, first: number, end: number, stride: number, slot: number, sumSoFar: number): number {
    const state = this.#state;
    const gain = this.#gain;
    const feedback1 = this.#feedback1;
    const feedback2 = this.#feedback2;
    let in1 = state[slot] as number;
    let in2 = state[slot + 1] as number;
    let out1 = state[slot + 2] as number;
    let out2 = state[slot + 3] as number;
    let sum = sumSoFar;
    for (let at = first; at < end; at += stride) {
      const sample = pcm.getInt16(at, true);
      const out = gain * (sample - 2 * in1 + in2) - feedback2 * out2 - feedback1 * out1;
      sum += out * out;
      in2 = in1;
      in1 = sample;
      out2 = out1;
      out1 = out;
    }
    state[slot] = in1;
    state[slot + 1] = in2;
    state[slot + 2] = out1;
    state[slot + 3] = out2;
    return sum;
  }
}

const CUTOFF_HZ = 150;
/** In units of the last bit. Ringing under this is ended, or it would decay into slow denormal numbers. */
const NEGLIGIBLE = 1e-6;

/** A second-order Butterworth filter for one channel. It removes DC, and lowers 50 Hz by 19 dB and 60 Hz by 16. */
export class HighPass {
  readonly #coefficients: { gain: number; feedback1: number; feedback2: number };
  /** The last two inputs and the last two outputs. */
  #state: { in1: number; in2: number; out1: number; out2: number } | undefined;

  constructor(sampleRate: number) {
    const k = Math.tan(Math.PI * Math.min(CUTOFF_HZ / sampleRate, 1 / 8));
    const gain = 1 / (1 + Math.SQRT2 * k + k * k);
    this.#coefficients = { gain, feedback1: 2 * (k * k - 1) * gain, feedback2: (1 - Math.SQRT2 * k + k * k) * gain };
  }

  /** Filters the s16le samples that lie `stride` bytes apart in [first, end), and adds their squares to `sumSoFar`. */
  addSquares(pcm: DataView, first: number, end: number, stride: number, sumSoFar: number): number {
    const { gain, feedback1, feedback2 } = this.#coefficients;
    const opening = pcm.getInt16(first, true);
    // As if the first sample had always been there, so that a DC offset does not begin with a click.
    let { in1, in2, out1, out2 } = this.#state ?? { in1: opening, in2: opening, out1: 0, out2: 0 };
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
    this.#state = { in1, in2, out1, out2 };
    return sum;
  }

  /** Call between windows, which fall alike however the input is split. */
  endRinging(): void {
    const state = this.#state;
    if (state && Math.abs(state.out1) + Math.abs(state.out2) < NEGLIGIBLE) this.#state = { ...state, out1: 0, out2: 0 };
  }
}

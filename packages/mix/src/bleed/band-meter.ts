import type { PcmFormat } from '@hushcut/pcm';
import FFT from 'fft.js';

/** Where each band starts. Two voices differ in some of them, even while they are equally loud. */
const EDGES_HERTZ = [80, 200, 350, 550, 850, 1300, 2000, 3200, 5000, 8000];
/** After the bands' levels comes that of all together. */
export const WHOLE = EDGES_HERTZ.length;
export const BANDS = [...EDGES_HERTZ.keys(), WHOLE];
const FRAME_SECONDS = 0.02;
/** -120 dB. */
const LEAST_POWER = 1e-12;

/** Gives the levels of each frame, with the one before it, in dB. */
export class BandMeter {
  readonly frameLength: number;
  readonly #channels: number;
  readonly #fft: FFT;
  readonly #window: Float64Array;
  readonly #edges: readonly number[];
  readonly #frames: Float32Array;
  readonly #windowed: Float64Array;
  readonly #spectrum: Float64Array;

  constructor({ sampleRate, channels }: PcmFormat) {
    const length = 2 * Math.round(FRAME_SECONDS * sampleRate);
    const size = 2 ** Math.ceil(Math.log2(length));
    this.frameLength = (length / 2) * channels;
    this.#channels = channels;
    this.#fft = new FFT(size);
    this.#window = new Float64Array(length).map((_, at) => Math.sin((Math.PI * at) / length) ** 2 / length);
    this.#edges = [...EDGES_HERTZ, Infinity].map((hertz) => Math.round(size * Math.min(0.5, hertz / sampleRate)));
    this.#frames = new Float32Array(length * channels);
    this.#windowed = new Float64Array(size);
    this.#spectrum = new Float64Array(2 * size);
  }

  measure(frame: Float32Array): Float64Array {
    const powers = new Float64Array(WHOLE + 1);
    this.#frames.copyWithin(0, frame.length).set(frame, frame.length);
    // Channels that are out of phase would cancel in a sum.
    for (let channel = 0; channel < this.#channels; channel++) {
      for (let at = 0; at < this.#window.length; at++)
        this.#windowed[at] = (this.#frames[at * this.#channels + channel] as number) * (this.#window[at] as number);
      this.#fft.realTransform(this.#spectrum, this.#windowed);
      for (let band = 0; band < WHOLE; band++) {
        for (let at = 2 * (this.#edges[band] as number); at < 2 * (this.#edges[band + 1] as number); at++)
          powers[band] = (powers[band] as number) + (this.#spectrum[at] as number) ** 2;
      }
    }
    powers[WHOLE] = powers.reduce((sum, power) => sum + power);
    return powers.map((power) => 10 * Math.log10(power + LEAST_POWER));
  }
}

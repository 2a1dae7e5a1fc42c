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

export const frameSamples = (sampleRate: number): number => Math.round(FRAME_SECONDS * sampleRate);

/** Gives the levels of each frame, with the one before it, in dB. */
export function bandMeter({ sampleRate, channels }: PcmFormat): (frame: Float32Array) => Float64Array {
  const length = 2 * frameSamples(sampleRate);
  const size = 2 ** Math.ceil(Math.log2(length));
  const fft = new FFT(size);
  const window = new Float64Array(length).map((_, at) => Math.sin((Math.PI * at) / length) ** 2 / length);
  const edges = [...EDGES_HERTZ, Infinity].map((hertz) => Math.round(size * Math.min(0.5, hertz / sampleRate)));
  const frames = new Float32Array(length * channels);
  const windowed = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  return (frame) => {
    const powers = new Float64Array(WHOLE + 1);
    frames.copyWithin(0, frame.length).set(frame, frame.length);
    // Channels that are out of phase would cancel in a sum.
    for (let channel = 0; channel < channels; channel++) {
      for (let at = 0; at < length; at++)
        windowed[at] = (frames[at * channels + channel] as number) * (window[at] as number);
      fft.realTransform(spectrum, windowed);
      for (let band = 0; band < WHOLE; band++) {
        for (let at = 2 * (edges[band] as number); at < 2 * (edges[band + 1] as number); at++)
          (powers[band] as number) += (spectrum[at] as number) ** 2;
      }
    }
    powers[WHOLE] = powers.reduce((sum, power) => sum + power);
    return powers.map((power) => 10 * Math.log10(power + LEAST_POWER));
  };
}

import FFT from 'fft.js';

/** One channel's short-time Fourier transform and its inverse, in frames of two hops. The way back is one hop late. */
export function stft(hopSamples: number, size: number) {
  const fft = new FFT(size);
  const frame = new Float64Array(2 * hopSamples);
  const window = frame.map((_, at) => Math.sin((Math.PI * (at + 0.5)) / frame.length));
  const overlap = new Float64Array(hopSamples);
  const padded = new Float64Array(size);
  const bins = new Float64Array(2 * size);
  const complex = new Float64Array(2 * size);

  /** Gives each bin's real and imaginary part, and adds its power to `powers`. */
  function analyse(hop: Float32Array, powers: number[]): Float64Array {
    frame.copyWithin(0, hopSamples).set(hop, hopSamples);
    for (let at = 0; at < frame.length; at++) padded[at] = (frame[at] as number) * (window[at] as number);
    fft.realTransform(bins, padded);
    for (let bin = 0; bin < powers.length; bin++)
      (powers[bin] as number) += (bins[2 * bin] as number) ** 2 + (bins[2 * bin + 1] as number) ** 2;
    return bins.slice(0, size + 2);
  }

  function synthesise(spectrum: Float64Array, gains: readonly number[]): Float32Array {
    const output = new Float32Array(hopSamples);
    for (let at = 0; at < spectrum.length; at++) bins[at] = (spectrum[at] as number) * (gains[at >> 1] as number);
    fft.completeSpectrum(bins);
    fft.inverseTransform(complex, bins);
    for (let at = 0, later = hopSamples; at < hopSamples; at++, later++) {
      output[at] = (overlap[at] as number) + (complex[2 * at] as number) * (window[at] as number);
      overlap[at] = (complex[2 * later] as number) * (window[later] as number);
    }
    return output;
  }
  return { analyse, synthesise };
}

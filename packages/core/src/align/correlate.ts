import FFT from 'fft.js';

const transforms = new Map<number, FFT>();

function spectrumOf(transform: FFT, samples: Float32Array): Float64Array {
  const padded = new Float64Array(transform.size);
  const spectrum = new Float64Array(2 * transform.size);
  padded.set(samples);
  transform.realTransform(spectrum, padded);
  transform.completeSpectrum(spectrum);
  return spectrum;
}

/**
 * How well `b` fits `a` when it begins `lag` samples later, for each lag from `-reach` to `reach`. Whitening gives each
 * frequency nearly the same say, so that neither a microphone's colour nor hum decides.
 */
export function correlate(a: Float32Array, b: Float32Array, reach: number, whitens = false): Float32Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(a.length, b.length, 4) + reach));
  const transform = transforms.get(size) ?? new FFT(size);
  // Only the small one that every probe uses is worth keeping.
  if (whitens) transforms.set(size, transform);
  const [product, other] = [spectrumOf(transform, a), spectrumOf(transform, b)];
  for (let i = 0; i < product.length; i += 2) {
    const re = (product[i] as number) * (other[i] as number) + (product[i + 1] as number) * (other[i + 1] as number);
    const im = (product[i + 1] as number) * (other[i] as number) - (product[i] as number) * (other[i + 1] as number);
    const weight = whitens ? (re * re + im * im + 1e-30) ** -0.4 : 1;
    product[i] = re * weight;
    product[i + 1] = im * weight;
  }
  transform.inverseTransform(other, product);
  const fits = new Float32Array(2 * reach + 1);
  for (let lag = -reach; lag <= reach; lag++) fits[lag + reach] = other[2 * ((lag + size) % size)] as number;
  return fits;
}

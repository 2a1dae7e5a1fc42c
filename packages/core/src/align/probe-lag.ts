import FFT from 'fft.js';
import { RATE, type Tape } from './tape.js';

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

/** How far from the expected lag a probe looks. With its length, that makes a power of two. */
export const REACH = RATE / 4;
export const PROBE_SAMPLES = 16_384 - REACH;
/** How far a true peak stands out of the rest, in standard deviations. Chance reaches about 4. */
const LEAST_PROMINENCE = 7;

/** At `sample` of one tape, the other is `lag` samples behind: it began that much later. */
export interface Probe {
  readonly sample: number;
  readonly lag: number;
}

/** Without it, the edges of two excerpts would fit each other. */
const taper = (at: number): number => Math.fround(Math.min(1, (8 * Math.min(at, PROBE_SAMPLES - at)) / PROBE_SAMPLES));

const excerpt = (tape: Tape, sample: number): Float32Array =>
  tape.read(sample, PROBE_SAMPLES).map((value, at) => value * taper(at));

/** Compares the waves of a few seconds, and gives their lag if they share a sound. */
export function probeLag(known: Tape, other: Tape, { sample, lag }: Probe): Probe | undefined {
  // A microphone may be wired either way round.
  const fits = correlate(excerpt(known, sample), excerpt(other, sample - lag), REACH, true).map(Math.abs);
  const peak = Math.max(...fits);
  const deviation = Math.sqrt(fits.reduce((sum, fit) => sum + fit * fit, 0) / fits.length);
  if (!(peak > LEAST_PROMINENCE * deviation)) return undefined;
  return { sample: sample + PROBE_SAMPLES / 2, lag: lag + fits.indexOf(peak) - REACH };
}

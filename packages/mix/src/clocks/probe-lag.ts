import { dot } from '@hushcut/pcm/internal';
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
  // Only the small ones that probes use are worth keeping.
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
const AROUND_SAMPLES = RATE / 10;

/** Around `sample` of the known tape, the other is `lag` samples behind: it began that much later. */
export interface Probe {
  readonly sample: number;
  readonly lag: number;
  /** If the probe before had another lag: where this one begins, on the other tape. */
  readonly changeSample?: number;
}

/** Its edges fade, or those of two excerpts would fit each other. */
function excerpt(tape: Tape, fromSample: number, count: number): Float32Array {
  const samples = tape.read(fromSample, count);
  const fadeCount = PROBE_SAMPLES / 8;
  for (let at = 0; at < fadeCount; at++) {
    samples[at] = ((samples[at] as number) * at) / fadeCount;
    samples[count - 1 - at] = ((samples[count - 1 - at] as number) * at) / fadeCount;
  }
  return samples;
}

const rms = (values: Float32Array): number => Math.sqrt(dot(values, values) / values.length);

/** Where between its neighbours a peak lies, by the parabola through the three. */
function peakFraction(fits: Float32Array, at: number): number {
  const [left = 0, peak = 0, right = 0] = [fits[at - 1], fits[at], fits[at + 1]];
  return (left - right) / (2 * (left - 2 * peak + right)) || 0;
}

/** Compares the waves of a few seconds, and gives their lag if they share a sound within `reach` of the one expected. */
export function probeLag(known: Tape, other: Tape, { sample, lag }: Probe, reach = REACH): Probe | undefined {
  const [start, wholeLag] = [sample - PROBE_SAMPLES / 2, Math.round(lag)];
  // For a wide search the other's excerpt is longer, so that the whole of the known one lies within it at any lag.
  const extra = reach > REACH ? reach : 0;
  const own = new Float32Array(PROBE_SAMPLES + extra);
  own.set(excerpt(known, start, PROBE_SAMPLES), extra);
  const others = excerpt(other, start - wholeLag - extra, PROBE_SAMPLES + 2 * extra);
  // A microphone may be wired either way round.
  const fits = correlate(own, others, reach, true).map(Math.abs);
  const peak = fits.reduce((most, fit) => Math.max(most, fit));
  const at = fits.indexOf(peak);
  // Chance is greater at the lags where a syllable of each meets the other. Reverberation lies to one side only.
  const sides = [fits.subarray(Math.max(0, at - AROUND_SAMPLES), at), fits.subarray(at + 1, at + AROUND_SAMPLES)];
  if (!(peak > LEAST_PROMINENCE * Math.max(rms(fits), Math.min(...sides.map(rms))))) return undefined;
  return { sample, lag: wholeLag + at + peakFraction(fits, at) - reach };
}

const FRAME_SAMPLES = 256;
export const BIN_COUNT = FRAME_SAMPLES / 2 + 1;

const table = (valueAt: (angle: number, index: number) => number): Float64Array =>
  Float64Array.from({ length: FRAME_SAMPLES }, (_, index) => valueAt((2 * Math.PI * index) / FRAME_SAMPLES, index));
const COSINES = table(Math.cos);
const SINES = table(Math.sin);
const HANN = table((angle) => (1 - Math.cos(angle)) / 2);
const BIT_REVERSED = Uint8Array.from(
  table((_, index) => Number.parseInt([...index.toString(2).padStart(8, '0')].reverse().join(''), 2)),
);

const real = new Float64Array(FRAME_SAMPLES);
const imaginary = new Float64Array(FRAME_SAMPLES);

function transform(): void {
  for (let half = 1, step = FRAME_SAMPLES / 2; half < FRAME_SAMPLES; half *= 2, step >>= 1) {
    for (let k = 0; k < half; k++) {
      const cos = COSINES[k * step] as number;
      const sin = SINES[k * step] as number;
      for (let a = k, b = k + half; b < FRAME_SAMPLES; a += 2 * half, b += 2 * half) {
        const re = (real[b] as number) * cos + (imaginary[b] as number) * sin;
        const im = (imaginary[b] as number) * cos - (real[b] as number) * sin;
        real[b] = (real[a] as number) - re;
        imaginary[b] = (imaginary[a] as number) - im;
        real[a] = (real[a] as number) + re;
        imaginary[a] = (imaginary[a] as number) + im;
      }
    }
  }
}

/**
 * Writes the magnitudes of the frames at `first` and `second`, one after the other from `to`. The model does this with a
 * matrix of windowed sines; one complex FFT does both frames, and sooner.
 */
export function twoSpectra(
  samples: Float32Array,
  first: number,
  second: number,
  output: Float32Array,
  to: number,
): void {
  for (let i = 0; i < FRAME_SAMPLES; i++) {
    real[BIT_REVERSED[i] as number] = (samples[first + i] as number) * (HANN[i] as number);
    imaginary[BIT_REVERSED[i] as number] = (samples[second + i] as number) * (HANN[i] as number);
  }
  transform();
  for (let bin = 0; bin < BIN_COUNT; bin++) {
    const mirror = (FRAME_SAMPLES - bin) % FRAME_SAMPLES;
    const re = real[bin] as number;
    const im = imaginary[bin] as number;
    const mirrorRe = real[mirror] as number;
    const mirrorIm = imaginary[mirror] as number;
    output[to + bin] = Math.sqrt((re + mirrorRe) ** 2 + (im - mirrorIm) ** 2) / 2;
    output[to + BIN_COUNT + bin] = Math.sqrt((re - mirrorRe) ** 2 + (im + mirrorIm) ** 2) / 2;
  }
}

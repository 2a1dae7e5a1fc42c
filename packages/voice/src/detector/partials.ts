import { WINDOW_SAMPLES } from '../network.js';
import { BIN_COUNT, sharedSpectra } from '../spectrum.js';

/** About 100 ms, in which a voice moves on and a note does not. */
const LAG_WINDOWS = 3;
/** Bins are 31 Hz wide, and those under this one hold hum. */
const FIRST_BIN = 6;

/** How far each bin up to 4 kHz stands out from its neighbours, as a vector of length 1. */
function findPartials(samples: Float32Array): Float32Array {
  const halfRate = sharedSpectra().samples;
  for (let i = 0; i < WINDOW_SAMPLES / 2; i++)
    halfRate[i] = (samples[2 * i] as number) + (samples[2 * i + 1] as number);
  // Only the first frame is wanted.
  const spectra = sharedSpectra().transform();
  const height = (bin: number): number => Math.sqrt(spectra[bin] as number);
  const partials = new Float32Array(BIN_COUNT);
  let energy = 0;
  for (let bin = FIRST_BIN; bin + 3 < BIN_COUNT; bin++) {
    const excess = height(bin) - (height(bin - 3) + height(bin - 2) + height(bin + 2) + height(bin + 3)) / 4;
    partials[bin] = excess;
    energy += excess * excess;
  }
  const length = Math.sqrt(energy) || 1;
  return partials.map((excess) => excess / length);
}

/** Follows the partials of one sound, to tell music from a voice. */
export class Partials {
  readonly #earlier: Float32Array[] = [];

  /** The cosine similarity of the next window's partials to earlier ones: near 0 for noise, near 1 for a held note. */
  compare(samples: Float32Array): number | undefined {
    const partials = findPartials(samples);
    if (this.#earlier.push(partials) <= LAG_WINDOWS) return undefined;
    const earlier = this.#earlier.shift() as Float32Array;
    return partials.reduce((sum, excess, bin) => sum + excess * (earlier[bin] as number), 0);
  }
}

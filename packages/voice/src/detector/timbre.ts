import { dot, slopeEnergy } from '@hushcut/pcm/internal';
import { WINDOW_SAMPLES } from '../network.js';
import { BIN_COUNT, bandEnergy, sharedSpectra } from '../spectrum.js';
import { type Timbre, toDb } from './moment.js';

/** At half the rate, bins are 31 Hz wide, and those under this one hold hum. */
const FIRST_PARTIAL_BIN = 6;
/** The network's bins are twice as wide. */
const FIRST_BIN = 3;
const FIRST_HIGH_BIN = 40;
/** 2 ms. */
const BLOCK_SAMPLES = 32;

/** Fills `partials` with how far each bin up to 4 kHz stands out from its neighbours, and returns its length as a vector. */
function findPartials(samples: Float32Array, partials: Float32Array): number {
  const halfRate = sharedSpectra().samples;
  for (let i = 0; i < WINDOW_SAMPLES / 2; i++)
    halfRate[i] = (samples[2 * i] as number) + (samples[2 * i + 1] as number);
  // Only the first frame is wanted.
  const heights = sharedSpectra().transform();
  for (let bin = 0; bin < BIN_COUNT; bin++) heights[bin] = Math.sqrt(heights[bin] as number);
  const height = (bin: number): number => heights[bin] as number;
  let energy = 0;
  for (let bin = FIRST_PARTIAL_BIN; bin + 3 < BIN_COUNT; bin++) {
    const excess = height(bin) - (height(bin - 3) + height(bin - 2) + height(bin + 2) + height(bin + 3)) / 4;
    partials[bin] = excess;
    energy += excess * excess;
  }
  return Math.sqrt(energy);
}

/** The arithmetic over the geometric mean of the blocks' energies, which are taken of the slope to leave out hum. */
function findCrestDb(samples: Float32Array): number {
  const blockCount = WINDOW_SAMPLES / BLOCK_SAMPLES;
  let sum = 0;
  let product = 1;
  for (let first = 0; first < WINDOW_SAMPLES; first += BLOCK_SAMPLES) {
    const energy = slopeEnergy(samples, first, first + BLOCK_SAMPLES, 1e-12);
    sum += energy;
    product *= energy;
  }
  return toDb(sum / blockCount / product ** (1 / blockCount));
}

function findLowShare(spectra: Float32Array): number {
  // The frames overlap by half, so every other one will do.
  const low = bandEnergy(spectra, FIRST_BIN, FIRST_HIGH_BIN, 2);
  const high = bandEnergy(spectra, FIRST_HIGH_BIN, BIN_COUNT, 2);
  return low / (low + high) || 0;
}

/** Follows the timbre of one sound. */
export class TimbreMeter {
  #partials = new Float32Array(BIN_COUNT);
  #earlier = new Float32Array(BIN_COUNT);
  #earlierLength = 0;

  /** Takes the next window and its spectra, which it overwrites. */
  measure(samples: Float32Array, spectra: Float32Array): Timbre {
    const lowShare = findLowShare(spectra);
    const partials = this.#partials;
    const earlier = this.#earlier;
    const length = findPartials(samples, partials);
    const sameness = dot(partials, earlier) / (length * this.#earlierLength) || 0;
    this.#partials = earlier;
    this.#earlier = partials;
    this.#earlierLength = length;
    return { sameness, crestDb: findCrestDb(samples), lowShare };
  }
}

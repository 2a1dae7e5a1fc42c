import { clamp, dot, quantile } from '@hushcut/pcm/internal';
import { type Step, Surroundings } from './surroundings.js';

const HARMONICS = Array.from({ length: 12 }, (_, index) => index + 1);
/** What the mains may be: 5 or 6 cycles in a block of 100 ms, and up to 0.3 Hz off. */
const CANDIDATES = [5, 6].flatMap((cycles) =>
  Array.from({ length: 121 }, (_, index): Mains => ({ cycles, driftCycles: (index - 60) / 2000 })),
);
const SEARCH_BLOCKS = 20;
/** A harmonic is left where less than the first share of what lies near it keeps step, and is all hum from the second. */
const LEAST_COHERENCE = 0.35;
const FULL_COHERENCE = 0.55;

interface Mains {
  readonly cycles: number;
  readonly driftCycles: number;
}

type Phasor = readonly [real: number, imaginary: number];

interface Block {
  readonly samples: Float32Array;
  readonly energy: number;
  /** The real and the imaginary part of each wave, by its cycles in a block. */
  readonly phasors: Float32Array;
}

/** The weighted mean of a harmonic's phasors, each turned to where the drift takes it by the last block. */
function fit(blocks: readonly Block[], weights: readonly number[], mains: Mains, harmonic: number) {
  const turn = 2 * Math.PI * mains.driftCycles * harmonic;
  const cos = Math.cos(turn);
  const sin = Math.sin(turn);
  let real = 0;
  let imaginary = 0;
  let power = 1e-30;
  for (let at = 0; at < blocks.length; at++) {
    const { phasors } = blocks[at] as Block;
    const x = phasors[2 * mains.cycles * harmonic] as number;
    const y = phasors[2 * mains.cycles * harmonic + 1] as number;
    const weight = weights[at] as number;
    const turned = real * cos - imaginary * sin;
    imaginary = real * sin + imaginary * cos + weight * y;
    real = turned + weight * x;
    power += weight * (x * x + y * y);
  }
  return { real, imaginary, turn, coherence: (real ** 2 + imaginary ** 2) / power };
}

/** Finds the hum in one channel's quiet moments, and subtracts it. Notches would ring, and take some of the voice. */
export function humRemover(blockSamples: number): Step<Float32Array> {
  const surroundings = new Surroundings<Block>(30, 20);
  const angles = new Float32Array(blockSamples).map((_, at) => (2 * Math.PI * at) / blockSamples);
  const cos = angles.map(Math.cos);
  const sin = angles.map(Math.sin);
  /** Harmonics are low, so they are measured on means of a few samples: an odd number, which has a middle. */
  const stride = 2 * Math.floor(blockSamples / 1200) + 1;
  const waves = HARMONICS.flatMap((each) => [5 * each, 6 * each]).filter((cycles) => 2 * cycles < blockSamples);
  /** What each harmonic was at the end of the last block. */
  const lastPhasors: Phasor[] = [];
  let mains = CANDIDATES[0] as Mains;
  let count = 0;

  function measure(samples: Float32Array): Block {
    const means = new Float32Array(blockSamples / stride);
    for (let at = 0; at < means.length; at++) {
      let sum = 0;
      for (let each = at * stride; each < (at + 1) * stride; each++) sum += samples[each] as number;
      means[at] = sum / stride;
    }
    const phasors = new Float32Array(2 * (6 * HARMONICS.length + 1));
    for (const cycles of waves) {
      let real = 0;
      let imaginary = 0;
      for (let at = 0, phase = cycles * (stride >> 1); at < means.length; at++, phase += cycles * stride) {
        if (phase >= blockSamples) phase -= blockSamples;
        real += (means[at] as number) * (cos[phase] as number);
        imaginary -= (means[at] as number) * (sin[phase] as number);
      }
      phasors.set([(2 * real) / means.length, (2 * imaginary) / means.length], 2 * cycles);
    }
    return { samples, energy: dot(means, means), phasors };
  }

  /** Glides from where the last block left the harmonic. */
  function subtract(samples: Float32Array, harmonic: number, to: Phasor): void {
    let [real, imaginary] = lastPhasors[harmonic] ?? to;
    lastPhasors[harmonic] = to;
    if (real === 0 && to[0] === 0) return;
    const realStep = (to[0] - real) / blockSamples;
    const imaginaryStep = (to[1] - imaginary) / blockSamples;
    for (let at = 0, phase = 0; at < blockSamples; at++, phase += mains.cycles * harmonic) {
      if (phase >= blockSamples) phase -= blockSamples;
      (samples[at] as number) -= real * (cos[phase] as number) - imaginary * (sin[phase] as number);
      real += realStep;
      imaginary += imaginaryStep;
    }
  }

  return (next) => {
    const block = surroundings.add(next && measure(next));
    if (!block) return undefined;
    const blocks = surroundings.near();
    const energies = blocks.map(({ energy }) => energy);
    const quiet = (quantile(energies, 0.1) as number) + 1e-20;
    const trusts = energies.map((energy) => 1 / (Math.abs(energy - quiet) + quiet / 10));
    const total = trusts.reduce((sum, trust) => sum + trust);
    const weights = trusts.map((trust) => trust / total);
    if (count++ % SEARCH_BLOCKS === 0) {
      const scores = CANDIDATES.map((each) =>
        HARMONICS.reduce((sum, harmonic) => sum + fit(blocks, weights, each, harmonic).coherence ** 2, 0),
      );
      mains = CANDIDATES[scores.indexOf(Math.max(...scores))] as Mains;
    }
    // A microphone that is muted has no hum to subtract.
    if (block.energy < quiet / 4) return block.samples;
    for (const harmonic of HARMONICS) {
      const { real, imaginary, turn, coherence } = fit(blocks, weights, mains, harmonic);
      const share = clamp((coherence - LEAST_COHERENCE) / (FULL_COHERENCE - LEAST_COHERENCE));
      const size = share * Math.hypot(real, imaginary);
      const endAngle = Math.atan2(imaginary, real) - turn * (blocks.length - blocks.indexOf(block) - 1.5);
      subtract(block.samples, harmonic, [size * Math.cos(endAngle), size * Math.sin(endAngle)]);
    }
    return block.samples;
  };
}

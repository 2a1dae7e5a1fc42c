import { inMachine } from './machine.js';

const FRAME_SAMPLES = 256;
const HOP_SAMPLES = 128;
export const FRAME_COUNT = 4;
export const BIN_COUNT = FRAME_SAMPLES / 2 + 1;

const reverseBits = (byte: number): number =>
  Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** The spectra of four overlapping frames. The model finds them with a matrix of windowed sines; an FFT is sooner. */
export const sharedSpectra = inMachine((machine) => {
  const samples = machine.allocate(FRAME_SAMPLES + (FRAME_COUNT - 1) * HOP_SAMPLES);
  const magnitudes = machine.allocate(FRAME_COUNT * BIN_COUNT);
  const work = machine.allocate(2 * FRAME_COUNT * FRAME_SAMPLES);
  const table = machine.allocate(4 * FRAME_SAMPLES);
  for (let index = 0; index < FRAME_SAMPLES; index++) {
    const angle = (2 * Math.PI * index) / FRAME_SAMPLES;
    const hann = (1 - Math.cos(angle)) / 2;
    table.set([hann, Math.cos(angle), Math.sin(angle), reverseBits(index)], 4 * index);
  }
  return {
    /** For the caller to fill. */
    samples,
    /** The magnitudes, frame after frame. The next call overwrites them. */
    transform(): Float32Array {
      machine.kernels.spectra(samples.byteOffset, magnitudes.byteOffset, table.byteOffset, work.byteOffset);
      return magnitudes;
    },
  };
});

/** Over all frames, or every `frameStep`th. */
export function bandEnergy(spectra: Float32Array, fromBin: number, toBin: number, frameStep = 1): number {
  let energy = 0;
  for (let frame = 0; frame < spectra.length; frame += frameStep * BIN_COUNT) {
    for (let at = frame + fromBin; at < frame + toBin; at++) energy += (spectra[at] as number) ** 2;
  }
  return energy;
}

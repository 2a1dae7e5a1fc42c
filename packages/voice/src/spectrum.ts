import { inMachine, type Machine } from './machine.js';

const FRAME_SAMPLES = 256;
const HOP_SAMPLES = 128;
export const FRAME_COUNT = 4;
export const BIN_COUNT = FRAME_SAMPLES / 2 + 1;

const reverseBits = (byte: number): number =>
  Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2);

/** The spectra of four overlapping frames. The model finds them with a matrix of windowed sines; an FFT is sooner. */
class Spectra {
  /** For the caller to fill. */
  readonly samples: Float32Array;
  readonly #magnitudes: Float32Array;
  readonly #machine: Machine;
  readonly #table: Float32Array;
  readonly #work: Float32Array;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.samples = machine.allocate(FRAME_SAMPLES + (FRAME_COUNT - 1) * HOP_SAMPLES);
    this.#magnitudes = machine.allocate(FRAME_COUNT * BIN_COUNT);
    this.#work = machine.allocate(2 * FRAME_COUNT * FRAME_SAMPLES);
    this.#table = machine.allocate(4 * FRAME_SAMPLES);
    for (let index = 0; index < FRAME_SAMPLES; index++) {
      const angle = (2 * Math.PI * index) / FRAME_SAMPLES;
      const hann = (1 - Math.cos(angle)) / 2;
      this.#table.set([hann, Math.cos(angle), Math.sin(angle), reverseBits(index)], 4 * index);
    }
  }

  /** The magnitudes, frame after frame. The next call overwrites them. */
  transform(): Float32Array {
    const magnitudes = this.#magnitudes;
    this.#machine.kernels.spectra(
      this.samples.byteOffset,
      magnitudes.byteOffset,
      this.#table.byteOffset,
      this.#work.byteOffset,
    );
    return magnitudes;
  }
}

export const sharedSpectra = inMachine((machine) => new Spectra(machine));

import { LAYERS, type Layer } from '../model/silero.js';
import { inMachine, type Machine } from './machine.js';
import { BIN_COUNT, FRAME_COUNT, sharedSpectra } from './spectrum.js';

export const NETWORK_RATE = 16_000;
export const WINDOW_SAMPLES = 512;
/** How much of the window before is heard again, and how much is mirrored after the end. */
const CONTEXT_SAMPLES = 64;
const CELL_COUNT = 128;
const STRIDES = [1, 2, 2, 1];
const TAPS = 3;

const [, , , , GATES, OUTPUT] = LAYERS;

/** What the network remembers of one channel. */
export class NetworkState {
  readonly context = new Float32Array(CONTEXT_SAMPLES);
  /** The LSTM's cells, and then their last outputs. */
  readonly memory = new Float32Array(2 * CELL_COUNT);
}

/** What the network is given of a channel's next window. It lasts until the next spectra are found. */
export function spectraOf(window: Float32Array, { context }: NetworkState): Float32Array {
  const spectra = sharedSpectra();
  const { samples } = spectra;
  const end = CONTEXT_SAMPLES + WINDOW_SAMPLES;
  samples.set(context);
  samples.set(window, CONTEXT_SAMPLES);
  for (let i = 0; i < CONTEXT_SAMPLES; i++) {
    context[i] = samples[WINDOW_SAMPLES + i] as number;
    samples[end + i] = samples[end - 2 - i] as number;
  }
  return spectra.transform();
}

/** Silero VAD at 16 kHz: four convolutions over four spectra, and an LSTM. It keeps nothing between calls. */
class Network {
  readonly #machine: Machine;
  /** The input of each convolution and of the LSTM, frame after frame, with a frame of zeros at each end. */
  readonly #frames: readonly Float32Array[];
  readonly #gates: Float32Array;
  /** Three in a row: the cells, their outputs, and those rectified. */
  readonly #lstm: Float32Array;
  readonly #memory: Float32Array;
  readonly #hidden: Float32Array;
  readonly #result: Float32Array;

  constructor(machine: Machine) {
    const channelCounts = [BIN_COUNT, ...LAYERS.slice(0, STRIDES.length).map(({ outputs }) => outputs)];
    this.#machine = machine;
    this.#frames = channelCounts.map((channels) => machine.allocate((FRAME_COUNT + 2) * channels));
    this.#gates = machine.allocate(GATES.outputs);
    this.#lstm = machine.allocate(3 * CELL_COUNT);
    this.#memory = this.#lstm.subarray(0, 2 * CELL_COUNT);
    this.#hidden = this.#memory.subarray(CELL_COUNT);
    this.#result = machine.allocate(1);
  }

  /** The chance that a channel's next window, which has these spectra, holds speech. */
  judge(spectra: Float32Array, state: NetworkState): number {
    let input = this.#frames[0] as Float32Array;
    input.set(spectra, BIN_COUNT);
    for (let index = 0, frameCount = FRAME_COUNT; index < STRIDES.length; index++) {
      const layer = LAYERS[index] as Layer;
      const stride = STRIDES[index] as number;
      const output = this.#frames[index + 1] as Float32Array;
      frameCount /= stride;
      for (let frame = 0; frame < frameCount; frame++) {
        const from = (frame * stride * layer.inputs) / TAPS;
        this.#machine.apply(layer, input, from, output, (frame + 1) * layer.outputs, 0);
      }
      input = output;
    }
    this.#remember(input, state);
    this.#machine.apply(OUTPUT, this.#lstm, 2 * CELL_COUNT, this.#result, 0, -Infinity);
    return 1 / (1 + Math.exp(-(this.#result[0] as number)));
  }

  /** One step of the LSTM. `features` has its input as the second frame, and takes its last output as the third. */
  #remember(features: Float32Array, { memory }: NetworkState): void {
    this.#memory.set(memory);
    features.set(this.#hidden, 2 * CELL_COUNT);
    this.#machine.apply(GATES, features, CELL_COUNT, this.#gates, 0, -Infinity);
    this.#machine.kernels.remember(this.#gates.byteOffset, this.#lstm.byteOffset);
    memory.set(this.#memory);
  }
}

export const sharedNetwork = inMachine((machine) => new Network(machine));

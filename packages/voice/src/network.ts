import { LAYERS, type Layer } from '../model/silero.js';
import { FLOAT_BYTES, inMachine } from './machine.js';
import { FRAME_COUNT, sharedSpectra } from './spectrum.js';

export const NETWORK_RATE = 16_000;
export const WINDOW_SAMPLES = 512;
/** How much of the window before is heard again, and how much is mirrored after the end. */
const CONTEXT_SAMPLES = 64;
const CELL_COUNT = 128;
/** Of the convolutions after the first. */
const STRIDES = [2, 2, 1];
const TAPS = 3;

const [FIRST, , , , GATES, OUTPUT] = LAYERS;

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
export const sharedNetwork = inMachine((machine) => {
  /** The output of each convolution, frame after frame, with a frame of zeros at each end. */
  const frames = LAYERS.slice(0, -2).map(({ outputs }) => machine.allocate((FRAME_COUNT + 2) * outputs));
  const gates = machine.allocate(GATES.outputs);
  /** Three in a row: the cells, their outputs, and those rectified. */
  const lstm = machine.allocate(3 * CELL_COUNT);
  const memory = lstm.subarray(0, 2 * CELL_COUNT);
  const hidden = memory.subarray(CELL_COUNT);
  const result = machine.allocate(1);

  /** One step of the LSTM. `features` has its input as the second frame, and takes its last output as the third. */
  function remember(features: Float32Array, state: NetworkState): void {
    memory.set(state.memory);
    features.set(hidden, 2 * CELL_COUNT);
    machine.apply(GATES, features, CELL_COUNT, gates, 0, -Infinity);
    machine.kernels.remember(gates.byteOffset, lstm.byteOffset);
    state.memory.set(memory);
  }

  /** The chance that a channel's next window, of which `spectraOf` gave these, holds speech. */
  function judge(spectra: Float32Array, state: NetworkState): number {
    let input = frames[0] as Float32Array;
    machine.kernels.convolve(
      FIRST.start * FLOAT_BYTES,
      spectra.byteOffset,
      input.byteOffset + FIRST.outputs * FLOAT_BYTES,
    );
    for (let index = 0, frameCount = FRAME_COUNT; index < STRIDES.length; index++) {
      const layer = LAYERS[index + 1] as Layer;
      const stride = STRIDES[index] as number;
      const output = frames[index + 1] as Float32Array;
      frameCount /= stride;
      for (let frame = 0; frame < frameCount; frame++) {
        machine.apply(layer, input, (frame * stride * layer.inputs) / TAPS, output, (frame + 1) * layer.outputs, 0);
      }
      input = output;
    }
    remember(input, state);
    machine.apply(OUTPUT, lstm, 2 * CELL_COUNT, result, 0, -Infinity);
    return 1 / (1 + Math.exp(-(result[0] as number)));
  }
  return { judge };
});

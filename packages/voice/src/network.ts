import { LAYERS, type Layer } from '../model/silero.js';
import { Machine } from './machine.js';
import { BIN_COUNT, twoSpectra } from './spectrum.js';

export const NETWORK_RATE = 16_000;
export const WINDOW_SAMPLES = 512;
/** How much of the window before is heard again, and how much is mirrored after the end. */
const CONTEXT_SAMPLES = 64;
const HOP_SAMPLES = 128;
const FRAME_COUNT = 4;
const CELL_COUNT = 128;
const STRIDES = [1, 2, 2, 1];
const TAPS = 3;

const [, , , , GATES, OUTPUT] = LAYERS;

/** What the network remembers of one channel. */
export class NetworkState {
  readonly context = new Float32Array(CONTEXT_SAMPLES);
  readonly hidden = new Float32Array(CELL_COUNT);
  readonly cells = new Float32Array(CELL_COUNT);

  copy({ context, hidden, cells }: NetworkState): void {
    this.context.set(context);
    this.hidden.set(hidden);
    this.cells.set(cells);
  }
}

const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));
const tanh = (x: number): number => 2 * sigmoid(2 * x) - 1;

/** Silero VAD at 16 kHz: four spectra, four convolutions over them, and an LSTM. It keeps nothing between calls. */
export class Network {
  readonly #machine = new Machine();
  readonly #samples = new Float32Array(WINDOW_SAMPLES + 2 * CONTEXT_SAMPLES);
  /** The input of each convolution and of the LSTM, frame after frame, with a frame of zeros at each end. */
  readonly #frames = [BIN_COUNT, ...LAYERS.slice(0, STRIDES.length).map(({ outputs }) => outputs)].map((channels) =>
    this.#machine.allocate((FRAME_COUNT + 2) * channels),
  );
  readonly #gates = this.#machine.allocate(GATES.outputs);
  readonly #rectified = this.#machine.allocate(CELL_COUNT);
  readonly #result = this.#machine.allocate(1);

  /** The chance that the next window of a channel holds speech. */
  judge(window: Float32Array, state: NetworkState): number {
    this.#transform(window, state.context);
    let frameCount = FRAME_COUNT;
    for (const [index, stride] of STRIDES.entries()) {
      const layer = LAYERS[index] as Layer;
      const [input, output] = [this.#frames[index] as Float32Array, this.#frames[index + 1] as Float32Array];
      frameCount /= stride;
      for (let frame = 0; frame < frameCount; frame++) {
        this.#machine.apply(
          layer,
          input,
          (frame * stride * layer.inputs) / TAPS,
          output,
          (frame + 1) * layer.outputs,
          0,
        );
      }
    }
    this.#remember(this.#frames.at(-1) as Float32Array, state);
    this.#machine.apply(OUTPUT, this.#rectified, 0, this.#result, 0, -Infinity);
    return sigmoid(this.#result[0] as number);
  }

  #transform(window: Float32Array, context: Float32Array): void {
    const [samples, magnitudes] = [this.#samples, this.#frames[0] as Float32Array];
    const end = CONTEXT_SAMPLES + WINDOW_SAMPLES;
    samples.set(context);
    samples.set(window, CONTEXT_SAMPLES);
    context.set(window.subarray(-CONTEXT_SAMPLES));
    for (let i = 0; i < CONTEXT_SAMPLES; i++) samples[end + i] = samples[end - 2 - i] as number;
    for (let frame = 0; frame < FRAME_COUNT; frame += 2) {
      twoSpectra(samples, frame * HOP_SAMPLES, (frame + 1) * HOP_SAMPLES, magnitudes, (frame + 1) * BIN_COUNT);
    }
  }

  /** One step of the LSTM. `features` has its input as the second frame, and takes its last output as the third. */
  #remember(features: Float32Array, { hidden, cells }: NetworkState): void {
    const gates = this.#gates;
    features.set(hidden, 2 * CELL_COUNT);
    this.#machine.apply(GATES, features, CELL_COUNT, gates, 0, -Infinity);
    for (let i = 0; i < CELL_COUNT; i++) {
      const kept = sigmoid(gates[CELL_COUNT + i] as number) * (cells[i] as number);
      const cell = kept + sigmoid(gates[i] as number) * tanh(gates[2 * CELL_COUNT + i] as number);
      const output = sigmoid(gates[3 * CELL_COUNT + i] as number) * tanh(cell);
      cells[i] = cell;
      hidden[i] = output;
      this.#rectified[i] = Math.max(0, output);
    }
  }
}

let network: Network | undefined;

/** The one network of this thread, loaded when it is first needed. */
export function sharedNetwork(): Network {
  network ??= new Network();
  return network;
}

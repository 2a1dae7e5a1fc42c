import { KERNEL_BASE64, type Layer, WEIGHTS_BASE64 } from '../model/silero.js';

/** The functions of kernels.wat, which says what they do. They take addresses and lengths in bytes. */
interface Kernels {
  dense(
    weights: number,
    input: number,
    inputEnd: number,
    output: number,
    outputEnd: number,
    floor: number,
    list: number,
  ): void;
  convolve(weights: number, input: number, output: number): void;
  remember(gates: number, state: number): void;
  spectra(samples: number, output: number, table: number, work: number): void;
  pick(input: number, inputEnd: number, stride: number, output: number): void;
  resample(input: number, output: number, bank: number, filterLength: number, position: number, step: number): void;
}

/** As much of it as is used. Node's types do not declare it. */
declare const WebAssembly: {
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 65_536;
/** Room for all vectors together. Most is for resampling the most channels from the highest rate, and is seldom touched. */
const VECTOR_PAGES = 104;
export const FLOAT_BYTES = 4;
/** `dense` writes whole blocks of this many outputs. */
const BLOCK = 16;
const MOST_INPUTS = 512;

/** The WebAssembly, with the network's weights and the vectors that live in its memory. */
class Machine {
  readonly kernels: Kernels;
  readonly #buffer: ArrayBuffer;
  readonly #listAt: number;
  #usedBytes: number;

  constructor() {
    const weights = Buffer.from(WEIGHTS_BASE64, 'base64');
    const memory = new WebAssembly.Memory({ initial: Math.ceil(weights.length / PAGE_BYTES) + VECTOR_PAGES });
    const module = new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
    this.#buffer = memory.buffer;
    new Uint8Array(this.#buffer).set(weights);
    this.#usedBytes = weights.length;
    this.#listAt = this.allocate(2 * MOST_INPUTS).byteOffset;
  }

  /** Zeros, which are never freed. */
  allocate(length: number): Float32Array {
    const vector = new Float32Array(this.#buffer, this.#usedBytes, length);
    this.#usedBytes += Math.ceil(length / BLOCK) * BLOCK * FLOAT_BYTES;
    return vector;
  }

  /** Applies `layer` to `input` from `from`, and writes to `output` from `to`. No result is under `floor`. */
  apply(layer: Layer, input: Float32Array, from: number, output: Float32Array, to: number, floor: number): void {
    const inputAt = input.byteOffset + from * FLOAT_BYTES;
    const outputAt = output.byteOffset + to * FLOAT_BYTES;
    const inputEnd = inputAt + layer.inputs * FLOAT_BYTES;
    const outputEnd = outputAt + layer.outputs * FLOAT_BYTES;
    this.kernels.dense(layer.start * FLOAT_BYTES, inputAt, inputEnd, outputAt, outputEnd, floor, this.#listAt);
  }
}

let machine: Machine | undefined;

/** Gives the one thing of its kind that this thread's machine has, made when it is first needed. */
export function inMachine<Part>(make: (machine: Machine) => Part): () => Part {
  let part: Part | undefined;
  return () => {
    machine ??= new Machine();
    part ??= make(machine);
    return part;
  };
}

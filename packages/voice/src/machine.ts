import { KERNEL_BASE64, type Layer, WEIGHTS_BASE64 } from '../model/silero.js';

/** As much of it as is used. Node's types do not declare it. */
declare const WebAssembly: {
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { dense: (...args: number[]) => void } };
};

const PAGE_BYTES = 65_536;
const FLOAT_BYTES = 4;
/** The kernel writes whole blocks of this many outputs. */
const BLOCK = 16;

/** Multiplies by the network's matrices in WebAssembly, on vectors that live in its memory. */
export class Machine {
  readonly #buffer: ArrayBuffer;
  readonly #dense: (...args: number[]) => void;
  #usedBytes: number;

  constructor() {
    const weights = Buffer.from(WEIGHTS_BASE64, 'base64');
    const memory = new WebAssembly.Memory({ initial: Math.ceil(weights.length / PAGE_BYTES) + 1 });
    const kernel = new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));
    this.#dense = new WebAssembly.Instance(kernel, { env: { memory } }).exports.dense;
    this.#buffer = memory.buffer;
    new Uint8Array(this.#buffer).set(weights);
    this.#usedBytes = weights.length;
  }

  /** Zeros. All vectors together have room for 64 KiB. */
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
    this.#dense(layer.start * FLOAT_BYTES, inputAt, inputEnd, outputAt, outputAt + layer.outputs * FLOAT_BYTES, floor);
  }
}

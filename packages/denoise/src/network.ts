import { type Rnnoise, WASM_BASE64 } from '../model/rnnoise.js';
import { between } from './arithmetic.js';

/** As much of it as is used. Node's types do not declare it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Rnnoise };
};

/** The middle of each of the network's bands. */
export const BAND_HZ = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 34, 40, 48, 60, 78, 100].map(
  (step) => 200 * step,
);
/** 10 ms at the network's rate. */
const HOP_SAMPLES = 480;
/** Where `DenoiseState` keeps `lastg`, the gains of the last frame, in the one build that is packed. */
const GAINS_OFFSET = 4 * 4597;
const FULL_SCALE = 32_768;

let compiled: object | undefined;

/**
 * RNNoise, asked only for its gains: its own output is mono at 48 kHz, and has been through filters that alter speech.
 * Takes the next 10 ms of each channel, at any rate, and gives the share of each band to keep, 10 ms ago.
 */
export function network(): (hops: readonly Float32Array[]) => number[] {
  compiled ??= new WebAssembly.Module(Buffer.from(WASM_BASE64, 'base64'));
  const copy = (to: number, from: number, count: number): unknown => bytes.copyWithin(to, from, from + count);
  const { exports } = new WebAssembly.Instance(compiled, { a: { a: () => 0, b: copy } });
  const { c: memory, d: initialise, h: create, k: processFrame, l: malloc } = exports;
  const bytes = new Uint8Array(memory.buffer);
  initialise();
  const state = create(0);
  const input = new Float32Array(memory.buffer, malloc(4 * HOP_SAMPLES), HOP_SAMPLES);
  const gains = new Float32Array(memory.buffer, state + GAINS_OFFSET, BAND_HZ.length);
  return (hops) => {
    input.fill(0);
    // Nobody hears this sound, so straight lines between its samples will do.
    for (const hop of hops) {
      for (let at = 0; at < HOP_SAMPLES; at++) {
        const place = at * (hop.length / HOP_SAMPLES);
        (input[at] as number) += (FULL_SCALE / hops.length) * between(hop, place);
      }
    }
    processFrame(state, input.byteOffset, input.byteOffset);
    return [...gains];
  };
}

// make.mjs writes the module.

/** A matrix and its biases. `start` counts floats from the start of the weights. */
export interface Layer {
  readonly start: number;
  readonly inputs: number;
  readonly outputs: number;
}

/** Four convolutions, the LSTM's gates, and the output. */
export const LAYERS: readonly [Layer, Layer, Layer, Layer, Layer, Layer];
export const KERNEL_BASE64: string;
export const WEIGHTS_BASE64: string;

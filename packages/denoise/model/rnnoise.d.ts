// make.mjs writes the module.

export const WASM_BASE64: string;

/** What the module exports, under the names that its compiler gave. Addresses count bytes. */
export interface Rnnoise {
  readonly c: { readonly buffer: ArrayBuffer };
  /** Runs the module's initialisers. */
  d(): void;
  /** `rnnoise_create` */
  h(model: 0): number;
  /** `rnnoise_process_frame` */
  k(state: number, output: number, input: number): number;
  /** `malloc` */
  l(bytes: number): number;
}

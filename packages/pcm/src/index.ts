export * from './pure.js';
export { SpeedStream, Stretcher } from './stretcher.js';
// This `fromFloats` takes the place of the browser's, as it returns a Buffer.
export { fromFloats, type PcmProcessor, PcmTransform } from './transform.js';

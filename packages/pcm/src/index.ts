export * from './pure.js';
// This `fromFloats` takes the place of the browser's, as it returns a Buffer.
export { fromFloats, type PcmProcessor, PcmTransform } from './transform.js';

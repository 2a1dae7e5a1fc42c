// Everything that needs nothing of Node's, for browsers.
export { fromFloats, toAmplitude, toFloats, toS16le } from './convert.js';
export { checkFormat, type PcmFormat, type PcmLayout, type SampleFormat, WholeSamples } from './format.js';
export { type SincBankOptions, sincBank, windowedSinc } from './sinc.js';

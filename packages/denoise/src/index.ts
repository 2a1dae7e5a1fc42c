export { type DenoiseOptions, Denoiser, DenoiseStream } from './denoiser.js';

export { SilenceDetector } from './detector.js';
export * from './pure.js';
export { SilenceRemover, type SilenceRemoverOptions } from './remover.js';

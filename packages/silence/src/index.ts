export { SilenceDetector } from './detector.js';
export * from './pure.js';

export { type ProgressOptions, ProgressParser } from './parser.js';
export type { ProgressUpdate, StreamQuality } from './update.js';

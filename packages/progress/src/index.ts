export { ProgressParser } from './parser.js';
export type { ProgressUpdate } from './update.js';

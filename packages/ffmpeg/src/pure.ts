// What needs nothing of Node's, for browsers.
export { HushcutError, type HushcutErrorCode } from './error.js';

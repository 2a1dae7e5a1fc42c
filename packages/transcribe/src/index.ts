export { isEngineBusy } from './engine.js';
export { type Download, type FetchOptions, fetchModel } from './model/fetch.js';
export { type Cache, Transcriber, type TranscriberOptions } from './transcriber.js';

export { NutDemuxer } from './demux/demuxer.js';
export type { NutDemuxerOptions } from './demux/parser.js';
export { NutError, type NutErrorCode } from './error.js';
export { NutMuxer } from './mux/muxer.js';
export * from './raw-streams.js';
export type * from './types.js';

export { NutDemuxer, type NutDemuxerOptions } from './demux/demuxer.js';
export { NutError, type NutErrorCode } from './error.js';
export { NutMuxer } from './mux/muxer.js';
export type { Rational } from './rational.js';
export { type PcmFormat, type PcmOptions, pcmStream } from './raw/pcm.js';
export { type PixelFormat, type RawVideoOptions, rawVideoStream } from './raw/video.js';
export type * from './types.js';

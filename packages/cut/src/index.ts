export { Aligner, type AlignerOptions } from './align/aligner.js';
export type { CopiedTrack } from './audio/copy/codec.js';
export { OUTPUT_ORIGIN_SECONDS } from './clock.js';
export { Cutter, type CutterOptions } from './cutter.js';
export { CutError, type CutErrorCode } from './error.js';
export type {
  CutterInput,
  CutterOutput,
  DecisionItem,
  FrameRun,
  PicturePacket,
  SeamEnd,
  SeamPart,
  SourceQuality,
} from './items.js';
export type { SeamEncoder, SeamJob } from './splice/encoder-run.js';
export { Splicer, type SplicerOptions } from './splice/splicer.js';
export type { SeamStyle, VideoTrack } from './video-track.js';

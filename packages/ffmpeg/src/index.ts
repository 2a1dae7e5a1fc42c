export { HushcutError, type HushcutErrorCode } from '@hushcut/error';
export type { MediaInput } from './input/media-input.js';
export type { Message } from './message.js';
export { type DurationOptions, getDuration } from './probe/duration.js';
export { probe } from './probe/probe.js';
export type { ProbeOptions } from './probe/report.js';
export type {
  AttachmentStreamInfo,
  AudioStreamInfo,
  ChapterInfo,
  DataStreamInfo,
  DolbyVisionRecord,
  FormatInfo,
  MediaInfo,
  StreamInfo,
  SubtitleStreamInfo,
  Tags,
  VideoStreamInfo,
} from './probe/types.js';
export { FfmpegError } from './process/ffmpeg-error.js';
export { type FfmpegOptions, type FfmpegResult, runFfmpeg, streamFfmpeg } from './process/run.js';
export type { ProcessTrace } from './process/trace.js';

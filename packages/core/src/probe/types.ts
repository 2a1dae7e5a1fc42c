import type { Rational } from '@hushcut/nut';

export type Tags = Readonly<Record<string, string>>;

interface StreamBase {
  /** Position among all the file's streams. */
  readonly index: number;
  /** ffmpeg's name for the codec: `h264`, `aac`. */
  readonly codec?: string;
  /** The container's tag for the codec: `avc1`. */
  readonly codecTag?: string;
  readonly profile?: string;
  readonly timeBase?: Rational;
  readonly startSeconds?: number;
  readonly durationSeconds?: number;
  /** Bits per second. */
  readonly bitRate?: number;
  /** As the container states it. */
  readonly frameCount?: number;
  readonly bitsPerRawSample?: number;
  /** Flags in camel case: `default`, `forced`, `attachedPic`. */
  readonly disposition: Readonly<Record<string, boolean>>;
  readonly tags: Tags;
}

export interface VideoStreamInfo extends StreamBase {
  readonly type: 'video';
  /** As stored, before any rotation. */
  readonly width?: number;
  readonly height?: number;
  readonly sampleAspect?: Rational;
  readonly pixelFormat?: string;
  readonly level?: number;
  readonly colorRange?: string;
  readonly colorSpace?: string;
  readonly colorTransfer?: string;
  readonly colorPrimaries?: string;
  readonly chromaLocation?: string;
  readonly fieldOrder?: string;
  /** How many frames the decoder holds back to reorder B frames. */
  readonly reorderDepth?: number;
  /** The lowest rate on whose grid all frames lie: ffprobe's `r_frame_rate`. */
  readonly frameRate?: Rational;
  readonly averageFrameRate?: Rational;
  /** How far a player turns the picture clockwise, from 0 to below 360. */
  readonly rotationDegrees?: number;
  /** Whether a player flips the picture left to right before turning it. */
  readonly mirrored?: boolean;
}

export interface AudioStreamInfo extends StreamBase {
  readonly type: 'audio';
  readonly sampleRate?: number;
  readonly channels?: number;
  readonly channelLayout?: string;
  /** What the decoder gives: `s16`, `fltp`. */
  readonly sampleFormat?: string;
}

export interface OtherStreamInfo extends StreamBase {
  readonly type: 'subtitle' | 'data' | 'attachment';
}

export type StreamInfo = VideoStreamInfo | AudioStreamInfo | OtherStreamInfo;

export interface FormatInfo {
  /** ffmpeg's names for the container, joined by commas: `matroska,webm`. */
  readonly name: string;
  readonly startSeconds?: number;
  readonly durationSeconds?: number;
  readonly tags: Tags;
}

export interface ChapterInfo {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly tags: Tags;
}

/** What ffprobe finds in a file. Whatever it does not know, or this version of it does not report, is absent. */
export interface MediaInfo {
  readonly format: FormatInfo;
  readonly streams: readonly StreamInfo[];
  readonly chapters: readonly ChapterInfo[];
}

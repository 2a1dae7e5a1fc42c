import type { Known } from './fields.js';

export type { Rational } from './fields.js';

/** Metadata, with names in the letter case that the container gives them. */
export type Tags = Readonly<Record<string, string>>;

export const STREAM_FIELDS = {
  /** The container's own number for it: an MP4 track id, an MPEG-TS PID. */
  id: ['integer', 'id'],
  /** ffmpeg's name for the codec: `h264`, `aac`. */
  codec: ['text', 'codec_name'],
  codecLongName: ['text', 'codec_long_name'],
  profile: ['text', 'profile'],
  /** Seconds per tick. */
  timeBase: ['ratio', 'time_base'],
  startTicks: ['integer', 'start_pts'],
  startSeconds: ['number', 'start_time'],
  durationTicks: ['integer', 'duration_ts'],
  durationSeconds: ['number', 'duration'],
  /** Bits per second. */
  bitRate: ['positive', 'bit_rate'],
  /** Bits per second. */
  maxBitRate: ['positive', 'max_bit_rate'],
  /** As the container states it. */
  frameCount: ['positive', 'nb_frames'],
  bitsPerRawSample: ['positive', 'bits_per_raw_sample'],
  /** The size of the codec's setup data; for an attachment, of the file. */
  extradataBytes: ['positive', 'extradata_size'],
} as const;

interface StreamBase extends Known<typeof STREAM_FIELDS> {
  /** Position among all the file's streams. */
  readonly index: number;
  /** The container's tag for the codec: `avc1`. */
  readonly codecTag?: string;
  /** Flags in camel case: `default`, `forced`, `attachedPic`. */
  readonly disposition: Readonly<Record<string, boolean>>;
  readonly tags: Tags;
}

export const SIZE_FIELDS = {
  /** In pixels: of a picture as stored, before any rotation, or of subtitles' canvas. */
  width: ['positive', 'width'],
  height: ['positive', 'height'],
} as const;

export const VIDEO_FIELDS = {
  ...SIZE_FIELDS,
  /** Before the codec's cropping. Some versions of ffprobe repeat `width` and `height` here. */
  codedWidth: ['positive', 'coded_width'],
  codedHeight: ['positive', 'coded_height'],
  /** The width of a pixel over its height. */
  sampleAspect: ['ratio', 'sample_aspect_ratio'],
  /** The width of the picture over its height, before any rotation. */
  displayAspect: ['ratio', 'display_aspect_ratio'],
  pixelFormat: ['text', 'pix_fmt'],
  colorRange: ['text', 'color_range'],
  colorSpace: ['text', 'color_space'],
  colorTransfer: ['text', 'color_transfer'],
  colorPrimaries: ['text', 'color_primaries'],
  chromaLocation: ['text', 'chroma_location'],
  fieldOrder: ['text', 'field_order'],
  /** How many frames the decoder holds back to reorder B frames. */
  reorderDepth: ['number', 'has_b_frames'],
  /**
   * This, `hasClosedCaptions` and `hasFilmGrain` come from decoding the input's first 32 packets (6 of a stream). If
   * no picture is among those, they read 1, false and false.
   */
  referenceFrames: ['positive', 'refs'],
  /** Whether captions are embedded in the first pictures. */
  hasClosedCaptions: ['flag', 'closed_captions'],
  /** Whether the decoder is asked to add grain. */
  hasFilmGrain: ['flag', 'film_grain'],
  /** H.264 only: whether NAL units stand behind lengths, as in MP4, and not behind start codes. */
  isAvc: ['flag', 'is_avc'],
  /** The size of each of those lengths. */
  nalLengthBytes: ['positive', 'nal_length_size'],
  /** The lowest rate on whose grid all frames lie. */
  frameRate: ['ratio', 'r_frame_rate'],
  averageFrameRate: ['ratio', 'avg_frame_rate'],
} as const;

/** A moving picture, or a cover (`disposition.attachedPic`). */
export interface VideoStreamInfo extends StreamBase, Known<typeof VIDEO_FIELDS> {
  readonly type: 'video';
  /** In the codec's own numbering: 31 is H.264's level 3.1. */
  readonly level?: number;
  /** What else the container says of the picture, in ffprobe's words. Each has a `side_data_type`. */
  readonly sideData?: readonly Tags[];
  /** Present if the container declares Dolby Vision. */
  readonly hasDolbyVision?: boolean;
  /** What it declares. Older versions of ffprobe report neither. */
  readonly dolbyVision?: DolbyVisionRecord;
  /** How far a player turns the picture clockwise, from 0 to below 360. */
  readonly rotationDegrees?: number;
  /** Whether a player flips the picture left to right before turning it. */
  readonly mirrored?: boolean;
}

export const AUDIO_FIELDS = {
  /** In hertz. */
  sampleRate: ['positive', 'sample_rate'],
  channels: ['positive', 'channels'],
  channelLayout: ['text', 'channel_layout'],
  /** What the decoder gives: `s16`, `fltp`. */
  sampleFormat: ['text', 'sample_fmt'],
  /** As stored, for codecs in which it is fixed, such as PCM. */
  bitsPerSample: ['positive', 'bits_per_sample'],
  /** The encoder's delay, which a player skips. */
  initialPaddingSamples: ['integer', 'initial_padding'],
} as const;

/** A sound track. */
export interface AudioStreamInfo extends StreamBase, Known<typeof AUDIO_FIELDS> {
  readonly type: 'audio';
}

/** Subtitles, as text or as pictures. */
export interface SubtitleStreamInfo extends StreamBase, Known<typeof SIZE_FIELDS> {
  readonly type: 'subtitle';
}

/** A timecode, telemetry, or any stream whose kind ffprobe does not know. */
export interface DataStreamInfo extends StreamBase {
  readonly type: 'data';
}

/** A file carried in the container, such as a font. */
export interface AttachmentStreamInfo extends StreamBase {
  readonly type: 'attachment';
  /** As the file's author wrote it: not safe to use as a path. */
  readonly fileName?: string;
  readonly mimeType?: string;
}

/** Any stream. `type` tells which. */
export type StreamInfo = VideoStreamInfo | AudioStreamInfo | SubtitleStreamInfo | DataStreamInfo | AttachmentStreamInfo;

export const FORMAT_FIELDS = {
  longName: ['text', 'format_long_name'],
  startSeconds: ['number', 'start_time'],
  durationSeconds: ['positive', 'duration'],
  sizeBytes: ['positive', 'size'],
  /** Bits per second, of the whole file. */
  bitRate: ['positive', 'bit_rate'],
  programCount: ['integer', 'nb_programs'],
  /** How sure ffprobe is of the container, up to 100. */
  probeScore: ['integer', 'probe_score'],
} as const;

/** The container. */
export interface FormatInfo extends Known<typeof FORMAT_FIELDS> {
  /** ffmpeg's names for the container, joined by commas: `matroska,webm`. */
  readonly name: string;
  readonly tags: Tags;
}

export const CHAPTER_FIELDS = {
  /** Absent if too large for a number to hold exactly, as Matroska's often are. */
  id: ['integer', 'id'],
  /** Seconds per tick. */
  timeBase: ['ratio', 'time_base'],
  startTicks: ['integer', 'start'],
  endTicks: ['integer', 'end'],
} as const;

/** A named span of the recording. Its name is `tags.title`. */
export interface ChapterInfo extends Known<typeof CHAPTER_FIELDS> {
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

/** What a container says of a track's Dolby Vision. */
export interface DolbyVisionRecord {
  readonly profile: number;
  readonly level: number;
  readonly hasEnhancementLayer: boolean;
  /** What the base picture is by itself: 1 for HDR10, 2 for SDR, 4 for HLG, and 0 if it cannot be shown. */
  readonly compatibilityId: number;
  /** Whether a frame's metadata may leave out what an earlier frame's said. */
  readonly isCompressed: boolean;
}

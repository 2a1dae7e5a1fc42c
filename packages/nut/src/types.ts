import type { NutError } from './error.js';

/** An exact fraction. As a time base, it is the length of one tick in seconds. */
export interface Rational {
  readonly num: number;
  readonly den: number;
}

/** Tags by ffmpeg's names for them, such as `title` or `language`. `Disposition` holds flags, as in `default+dub`. */
export type NutMetadata = Readonly<Record<string, string>>;

/** A moment, as a whole number of ticks of a time base. */
export interface NutTimestamp {
  readonly ticks: number;
  readonly timeBase: Rational;
}

/** Bytes with the name of their format, such as `PNG`. */
export interface NutBinary {
  readonly type: string;
  readonly data: Buffer;
}

/** Anything that NUT can store under a name. A number is whole, and within ±2^52. */
export type NutValue = string | number | Rational | NutTimestamp | NutBinary;

/** Typed values by name. */
export type NutValues = Readonly<Record<string, NutValue>>;

/** The tags of a file, a stream or a chapter. */
export interface NutTags {
  /** ffmpeg keeps a video stream's frame rate here, as `r_frame_rate`: `30000/1001`. */
  readonly metadata?: NutMetadata;
  /**
   * The tags that are not text. The demuxer puts numbers and fractions in `metadata` too, as text. The muxer stores a
   * name that is in both typed, unless the text differs. ffmpeg shows only text tags.
   */
  readonly values?: NutValues;
}

/** A titled span of the file. */
export interface NutChapter extends NutTags {
  /** Positive for a chapter, negative for a region that may overlap others. Default: its position, from 1. */
  readonly id?: number;
  /** Set when the tags describe only this stream during the span. */
  readonly streamIndex?: number;
  readonly timeBase: Rational;
  readonly startTicks: number;
  readonly endTicks: number;
}

interface StreamBase extends NutTags {
  /** The codec's tag, two or four bytes as a latin1 string: `H264`, `I420`, `PSD\x10`. */
  readonly fourcc: string;
  readonly timeBase: Rational;
  /** How many frames the decoder holds back to reorder them. Default 0. */
  readonly decodeDelay?: number;
  /** The codec's global header, such as an avcC record. */
  readonly extradata?: Buffer;
}

export interface VideoStream extends StreamBase {
  readonly type: 'video';
  readonly width: number;
  readonly height: number;
  /** The shape of one pixel. Absent when unknown. */
  readonly sampleAspect?: Rational;
}

export interface AudioStream extends StreamBase {
  readonly type: 'audio';
  readonly sampleRate: number;
  readonly channels: number;
}

export interface OtherStream extends StreamBase {
  readonly type: 'subtitle' | 'data';
}

export type NutStream = VideoStream | AudioStream | OtherStream;

/** The first item of every stream of NUT items. */
export interface NutHeader extends NutTags {
  readonly kind: 'header';
  readonly streams: readonly NutStream[];
  readonly chapters?: readonly NutChapter[];
  /** Default 3. Only in version 4, which is ffmpeg's extension, can packets have `sideData` and `values`. */
  readonly version?: 3 | 4;
}

/** One coded frame, or a run of PCM samples. */
export interface Packet {
  readonly kind: 'packet';
  /** Position of the packet's stream in the header's `streams`. */
  readonly streamIndex: number;
  /** Presentation time: a whole, non-negative number of ticks of the stream's time base. */
  readonly pts: number;
  readonly keyframe: boolean;
  /** From the demuxer, this may be a view of an input chunk, and then keeps all of that chunk in memory. */
  readonly data: Buffer;
  /** What the decoder needs beside the data, such as `SkipStart` in samples, or `Palette`. */
  readonly sideData?: NutValues;
  /** Tags of this one frame. */
  readonly values?: NutValues;
  /** Marks an empty keyframe, from whose pts the stream has nothing to present. */
  readonly endOfRelevance?: boolean;
}

/** Where a stream can be entered. */
export interface NutSeekPoint {
  /** Of a keyframe, in ticks of the stream's time base. */
  readonly pts: number;
  /** Bytes from the start of the file to at most 15 before a syncpoint that precedes the keyframe. */
  readonly offset: number;
}

/** The index that ends a file. */
export interface NutIndex {
  readonly maxPts: NutTimestamp;
  /** By stream index, in order of time. */
  readonly seekPoints: readonly (readonly NutSeekPoint[])[];
}

/** Bytes that a resuming demuxer passed over. */
export interface NutSkip {
  /** Bytes from the start of the input to the first that was skipped. */
  readonly offset: number;
  readonly byteCount: number;
  readonly error: NutError;
}

/** What the demuxer emits and the muxer takes: one header, then packets in decode order. */
export type NutItem = NutHeader | Packet;

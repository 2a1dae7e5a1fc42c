import type { Rational } from './rational.js';

/** Tags by name, such as `title` or `language`. */
export type NutMetadata = Readonly<Record<string, string>>;

interface StreamBase {
  /** The codec's tag, two or four bytes as a latin1 string: `H264`, `I420`, `PSD\x10`. */
  readonly fourcc: string;
  readonly timeBase: Rational;
  /** How many frames the decoder holds back to reorder them. Default 0. */
  readonly decodeDelay?: number;
  /** The codec's global header, such as an avcC record. */
  readonly extradata?: Buffer;
  /** ffmpeg keeps a video stream's frame rate here, as `r_frame_rate`: `30000/1001`. */
  readonly metadata?: NutMetadata;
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
export interface NutHeader {
  readonly kind: 'header';
  readonly streams: readonly NutStream[];
  readonly metadata?: NutMetadata;
}

/** One coded frame, or a run of PCM samples. */
export interface Packet {
  readonly kind: 'packet';
  /** Position of the packet's stream in the header's `streams`. */
  readonly streamIndex: number;
  /** Presentation time: a whole, non-negative number of ticks of the stream's time base. */
  readonly pts: number;
  readonly keyframe: boolean;
  readonly data: Buffer;
}

/** What the demuxer emits and the muxer takes: one header, then packets in decode order. */
export type NutItem = NutHeader | Packet;

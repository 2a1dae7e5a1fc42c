import { NutError } from '../error.js';
import type { Rational } from '../rational.js';
import type { VideoStream } from '../types.js';

const FOURCCS = {
  gray: 'Y800',
  gray16le: 'Y1\x00\x10',
  rgb24: 'RGB\x18',
  bgr24: 'BGR\x18',
  rgba: 'RGBA',
  bgra: 'BGRA',
  argb: 'ARGB',
  abgr: 'ABGR',
  rgb48le: 'RGB\x30',
  rgba64le: 'RBA\x40',
  yuv420p: 'I420',
  yuv422p: 'Y42B',
  yuv444p: '444P',
  yuv420p10le: 'Y3\x0b\x0a',
  yuv422p10le: 'Y3\x0a\x0a',
  yuv444p10le: 'Y3\x00\x0a',
  nv12: 'NV12',
  yuyv422: 'YUY2',
  uyvy422: 'UYVY',
} as const;

/** A layout of pixels, by ffmpeg's name for it. */
export type PixelFormat = keyof typeof FOURCCS;

/** The pictures of a raw video stream. Sizes are in pixels. */
export interface RawVideoOptions {
  readonly pixelFormat: PixelFormat;
  readonly width: number;
  readonly height: number;
  /** Frames per second: a whole number, or a fraction such as `{ num: 30000, den: 1001 }`. */
  readonly frameRate: number | Rational;
}

/** Describes a stream whose packets are each one picture, rows unpadded, with the frame's number as pts. */
export function rawVideoStream({ pixelFormat, width, height, frameRate }: RawVideoOptions): VideoStream {
  if (!Object.hasOwn(FOURCCS, pixelFormat)) {
    const message = `the pixel format ${pixelFormat} is unknown. Give one of ${Object.keys(FOURCCS).join(', ')}.`;
    throw new NutError('NUT_INVALID_HEADER', 0, message);
  }
  const { num, den } = frameRate && typeof frameRate === 'object' ? frameRate : { num: frameRate, den: 1 };
  if (![num, den].every((term) => Number.isInteger(term) && term > 0)) {
    const message = `the frame rate is ${num}/${den}. Give a whole number, or a fraction such as { num: 30000, den: 1001 }.`;
    throw new NutError('NUT_INVALID_HEADER', 0, message);
  }
  const timeBase = { num: den, den: num };
  const metadata = { r_frame_rate: `${num}/${den}` };
  return { type: 'video', fourcc: FOURCCS[pixelFormat], width, height, timeBase, metadata };
}

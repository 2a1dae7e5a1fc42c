import { refuseHeader } from './error.js';
import type { AudioStream, Rational, VideoStream } from './types.js';

const PIXEL_FOURCCS = {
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
export type PixelFormat = keyof typeof PIXEL_FOURCCS;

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
  const fourcc = fourccOf('pixel', pixelFormat, PIXEL_FOURCCS);
  const { num, den } = frameRate && typeof frameRate === 'object' ? frameRate : { num: frameRate, den: 1 };
  if (![num, den].every((term) => Number.isInteger(term) && term > 0)) {
    refuseHeader(
      `the frame rate is ${num}/${den}. Give a whole number, or a fraction such as { num: 30000, den: 1001 }.`,
    );
  }
  const timeBase = { num: den, den: num };
  const metadata = { r_frame_rate: `${num}/${den}` };
  return { type: 'video', fourcc, width, height, timeBase, metadata };
}

const PCM_FOURCCS = {
  u8: 'PUD\x08',
  s16le: 'PSD\x10',
  s24le: 'PSD\x18',
  s32le: 'PSD\x20',
  f32le: 'PFD\x20',
  f64le: 'PFD\x40',
  s16be: '\x10DSP',
  s24be: '\x18DSP',
  s32be: '\x20DSP',
  f32be: '\x20DFP',
  f64be: '\x40DFP',
} as const;

/** A layout of samples, by ffmpeg's name for it. */
export type PcmFormat = keyof typeof PCM_FOURCCS;

/** The sound of a PCM stream. */
export interface PcmOptions {
  readonly sampleFormat: PcmFormat;
  /** In hertz. */
  readonly sampleRate: number;
  readonly channels: number;
}

/** Describes a stream whose packets hold interleaved samples, with the samples per channel before them as pts. */
export function pcmStream({ sampleFormat, sampleRate, channels }: PcmOptions): AudioStream {
  const fourcc = fourccOf('sample', sampleFormat, PCM_FOURCCS);
  return { type: 'audio', fourcc, sampleRate, channels, timeBase: { num: 1, den: sampleRate } };
}

function fourccOf(kind: string, format: string, fourccs: Readonly<Record<string, string>>): string {
  if (Object.hasOwn(fourccs, format)) return fourccs[format] as string;
  refuseHeader(`the ${kind} format ${format} is unknown. Give one of ${Object.keys(fourccs).join(', ')}.`);
}

import { NutError } from '../error.js';
import type { AudioStream } from '../types.js';

const FOURCCS = {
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
export type PcmFormat = keyof typeof FOURCCS;

/** The sound of a PCM stream. */
export interface PcmOptions {
  readonly sampleFormat: PcmFormat;
  /** In hertz. */
  readonly sampleRate: number;
  readonly channels: number;
}

/** Describes a stream whose packets hold interleaved samples, with the samples per channel before them as pts. */
export function pcmStream({ sampleFormat, sampleRate, channels }: PcmOptions): AudioStream {
  if (!Object.hasOwn(FOURCCS, sampleFormat)) {
    const message = `the sample format ${sampleFormat} is unknown. Give one of ${Object.keys(FOURCCS).join(', ')}.`;
    throw new NutError('NUT_INVALID_HEADER', 0, message);
  }
  return { type: 'audio', fourcc: FOURCCS[sampleFormat], sampleRate, channels, timeBase: { num: 1, den: sampleRate } };
}

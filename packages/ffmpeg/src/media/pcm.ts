import type { AudioStreamInfo } from '../probe/types.js';

type PcmDepth = 's16' | 's24' | 's32' | 'f32' | 'f64';

/** The NUT tag of 16-bit integers. */
export const S16_PCM = 'PSD\x10';
/** The NUT tag of 32-bit floats. */
export const FLOAT_PCM = 'PFD\x20';

const LOSSLESS_CODECS = /^(pcm_[suf]\d|pcm_(bluray|dvd)|flac|alac|wavpack|truehd|mlp|tta|ape|tak|wmalossless)/;

export function isLossless({ codec = '' }: AudioStreamInfo): boolean {
  return LOSSLESS_CODECS.test(codec);
}

export const isLosslessEncoder = (encoder: string): boolean => /^(pcm_|flac|alac)/.test(encoder);

/** The smallest PCM that holds all that the track's decoder gives. */
export function pcmDepth({ sampleFormat = 'flt', bitsPerRawSample = 32 }: AudioStreamInfo): PcmDepth {
  if (/^(u8|s16)/.test(sampleFormat)) return 's16';
  if (sampleFormat.startsWith('s32')) return bitsPerRawSample <= 24 ? 's24' : 's32';
  return /^(dbl|s64)/.test(sampleFormat) ? 'f64' : 'f32';
}

import type { AudioStreamInfo, VideoStreamInfo } from '../probe/types.js';

// ffmpeg converts a track that changes its format, and does not say so. But an expression in a filter can log one
// number as a warning (level 24): here two are packed into it, and sound's is negative.
const PACKED = 100_000;

/** A term for `scale`, worth nothing, that logs the size of its input. */
export const LOG_SIZE = `0*print(iw*${PACKED}+ih,24)`;

/** A filter that changes nothing, and logs any other rate or number of channels than the track's. */
export function logSoundFilters({ codec = '', sampleFormat = '', sampleRate, channels }: AudioStreamInfo): string[] {
  if (codec.startsWith('pcm_')) return [];
  const isSame = `eq(sample_rate,${sampleRate})*eq(nb_channels,${channels})`;
  const volume = `if(${isSame},1,1+0*print(-sample_rate*${PACKED}-nb_channels,24))`;
  return [`volume='${volume}':precision=${/^[su]/.test(sampleFormat) ? 'fixed' : 'float'}`];
}

/** Filters that change nothing, and log more chroma or more bits than the track's. `lut` is only set up, never run. */
export function logDepthFilters({ pixelFormat = '' }: VideoStreamInfo): string[] {
  const [, chroma, bits] = /^yuvj?(420|422|444)p(\d*)/.exec(pixelFormat) ?? [];
  if (!chroma) return [];
  const found = 'if(gt(vsub,1)+gt(hsub,2),420,if(gt(hsub,1),422,444))';
  return [
    `crop=exact=1:w='iw+if(gt(${found},${chroma}),0*print(${found},24))'`,
    `lut=enable=0:c0='if(val+lt(maxval,2^${bits || 8}),0,print(ceil(log(maxval)/log(2)),24))'`,
  ];
}

/** A `depth` is a number of bits, or 422 or 444. */
export type OtherFormat =
  { width: number; height: number } | { depth: number } | { sampleRate: number; channels: number };

/** The format that one of those filters has logged in this line. */
export function loggedFormat(line: string): OtherFormat | undefined {
  const [, sign, digits] = /\[warning\] (-?)(\d+)\.0{6}$/.exec(line) ?? [];
  if (!digits) return undefined;
  const high = Math.floor(Number(digits) / PACKED);
  const low = Number(digits) % PACKED;
  if (high === 0) return { depth: low };
  return sign ? { sampleRate: high, channels: low } : { width: high, height: low };
}

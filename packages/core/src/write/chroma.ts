import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { type EncoderArgs, passedValue } from '../plan/encoder-args.js';
import { isInterlaced } from '../plan/packet-trust.js';
import { isFullRange } from '../plan/picture.js';

/** Encoders whose output common players take only as 4:2:0, each with the sources that show that more is wanted. */
const DELIVERY_ENCODERS: readonly (readonly [encoder: RegExp, sourceCodec: RegExp])[] = [
  [/26[45](?!rgb)|hevc/, /h264|hevc/],
  [/vp9|libvpx/, /vp9/],
  [/av1/, /av1/],
  [/mpeg2video/, /mpeg2video/],
  [/theora/, /theora/],
];

function asksForPixelFormat(encoderArgs: EncoderArgs): boolean {
  const { videoOptions, videoFilter = '' } = encoderArgs;
  const profile = passedValue(encoderArgs, 'profile') ?? '';
  return videoOptions.has('pix_fmt') || /\bformat=/.test(videoFilter) || /422|444/.test(profile);
}

/** Filters that make 4:2:0 of other YUV or grey pictures, where players need that. */
export function chromaFilters(stream: VideoStreamInfo, encoder: string, encoderArgs: EncoderArgs): string[] {
  const { codec = '', pixelFormat = '', colorTransfer = '' } = stream;
  const [, likeSources] = DELIVERY_ENCODERS.find(([pattern]) => pattern.test(encoder)) ?? [];
  if (!likeSources || likeSources.test(codec) || asksForPixelFormat(encoderArgs)) return [];
  if (/^$|420|^nv(12|21)|^p01/.test(pixelFormat)) return [];

  // Few players take H.264 of more than 8 bits, but HDR cannot do with fewer.
  const isHdr = /smpte2084|arib-std-b67/.test(colorTransfer);
  const staysDeep = /1[0-6][lb]e$/.test(pixelFormat) && (isHdr || /265|hevc|av1/.test(encoder));
  const hasAlpha = pixelFormat.startsWith('yuva') && encoder.startsWith('libvpx');
  const format = hasAlpha ? 'yuva420p' : staysDeep ? 'yuv420p10le' : 'yuv420p';
  const levels = isFullRange(stream) ? ':in_range=pc:out_range=pc' : '';
  return [`scale=interl=${isInterlaced(stream) ? 1 : 0}${levels}`, `format=${format}`];
}

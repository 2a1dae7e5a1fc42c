import type { VideoStreamInfo } from '@hushcut/ffmpeg';

/** How to encode frames that can stand among one codec's copied ones, at 40 dB PSNR or better. */
export interface SeamRecipe {
  /** Why no seam can be made to match this stream, or undefined if one can. */
  obstacle(stream: VideoStreamInfo): string | undefined;
  /** The encoder and its options. */
  options(stream: VideoStreamInfo): Record<string, string | number | undefined>;
  /** The pixel format to give the encoder, if not the source's. */
  pixelFormat?(stream: VideoStreamInfo): string | undefined;
}

export function cannotMatch({ profile = 'an unknown profile', pixelFormat = 'unknown' }: VideoStreamInfo): string {
  return `seams cannot match ${profile} ${pixelFormat}`;
}

import type { SeamStyle, SourceQuality } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { VideoStream } from '@hushcut/nut';

/** What is known of the source beyond its probe. */
export interface SeamSource {
  /** Its NUT header, if it is HEVC. Other codecs' trials need not wait for that. */
  readonly header?: VideoStream;
  /** Absent for the trial, so the parameter sets of a seam must not depend on it. */
  readonly quality?: SourceQuality;
  /** The run's share of the cores. Nor may they depend on this. */
  readonly threads?: number;
}

/** How to encode frames that can stand among one codec's copied ones. */
export interface SeamRecipe {
  readonly style?: Pick<SeamStyle, 'sharesHeader' | 'sharesEncoder'>;
  /** Why no seam can be made to match this stream, or undefined if one can. */
  obstacle(stream: VideoStreamInfo, source: SeamSource): string | undefined;
  /** The encoder and its options. */
  options(stream: VideoStreamInfo, source: SeamSource): Record<string, string | number | undefined>;
  /** The size to pad pictures to, on the right and below, where the source's header crops them. */
  codedSize?(source: SeamSource): { readonly width: number; readonly height: number } | undefined;
  /** The pixel format to give the encoder, if not the source's. */
  pixelFormat?(stream: VideoStreamInfo): string | undefined;
}

export function cannotMatch({ profile = 'an unknown profile', pixelFormat = 'unknown' }: VideoStreamInfo): string {
  return `seams cannot match ${profile} ${pixelFormat}`;
}

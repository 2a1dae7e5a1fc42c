import type { SeamStyle, SourceQuality } from '@hushcut/cut';
import type { HevcCodingTools } from '@hushcut/cut/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';

/** What is known of the source beyond its probe. */
export interface SeamSource {
  /** Those of its SPS, if it is HEVC. Other codecs' trials need not wait for their header. */
  readonly tools?: HevcCodingTools;
  /** Absent for the trial, so the parameter sets of a seam must not depend on it. */
  readonly quality?: SourceQuality;
  /** The run's share of the cores. Nor may they depend on this. */
  readonly threads?: number;
}

/** How to encode frames that can stand among one codec's copied ones. */
export interface SeamRecipe {
  readonly style?: Pick<SeamStyle, 'sharesHeader' | 'sharesEncoder'>;
  /** The pixel formats that it can match: of any profile, or by the profile's name. */
  readonly formats: RegExp | Readonly<Record<string, RegExp>>;
  /** Why else no seam can be made to match this stream. */
  obstacle?(stream: VideoStreamInfo, source: SeamSource): string | undefined;
  /** The encoder and its options. */
  options(stream: VideoStreamInfo, source: SeamSource): Record<string, string | number | undefined>;
}

/** Why no seam of this recipe can match the stream, or undefined if one can. */
export function obstacleTo(recipe: SeamRecipe, stream: VideoStreamInfo, source: SeamSource): string | undefined {
  const { profile = 'an unknown profile', pixelFormat = 'unknown' } = stream;
  const formats = recipe.formats instanceof RegExp ? recipe.formats : recipe.formats[profile];
  return formats?.test(pixelFormat)
    ? recipe.obstacle?.(stream, source)
    : `seams cannot match ${profile} ${pixelFormat}`;
}

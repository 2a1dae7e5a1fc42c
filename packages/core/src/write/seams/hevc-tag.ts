import type { SeamStyle } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { type Container, hasSampleEntries } from '@hushcut/ffmpeg/internal';

/** Whether to keep parameter sets out of the packets, so that the tag can be `hvc1`. The container may not be known yet. */
export function wantsHvc1({ codec, codecTag }: VideoStreamInfo, container: Container | undefined): boolean {
  return codec === 'hevc' && (container ? hasSampleEntries(container) : codecTag === 'hvc1');
}

/** Why a copy with such seams would not play where the source does, or undefined. */
export function whyTagIsLost(
  stream: VideoStreamInfo,
  style: SeamStyle | undefined,
  container: Container,
): string | undefined {
  if (stream.codecTag !== 'hvc1' || !hasSampleEntries(container) || style?.setsInHeaderOnly) return undefined;
  return "seams would need the tag hev1 in place of hvc1, and Apple's players refuse that";
}

import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  type Container,
  type EncoderArgs,
  isTransparent,
  mayHideFrames,
  pixelDepth,
  type SourceProbe,
} from '@hushcut/ffmpeg/internal';
import type { RouteName } from '../job/result.js';
import { distrust } from '../job/tracks.js';

export interface Route {
  readonly name: RouteName;
  readonly reason: string;
}

interface RouteInputs {
  readonly probe: SourceProbe;
  readonly video: readonly VideoStreamInfo[];
  readonly container: Container;
  readonly encoderArgs: EncoderArgs;
  readonly reencode: boolean;
  /** The input cannot be read again, or the output cannot be taken back. */
  readonly hasOneTry?: boolean;
}

function whyNotCopy(stream: VideoStreamInfo, container: Container): string | undefined {
  if (!container.copies?.includes(stream.codec ?? ''))
    return `${stream.codec} cannot be spliced in ${container.format}`;
  if (stream.mirrored) return 'the picture is marked as mirrored';
  if (stream.rotationDegrees && !container.hasRotation) return `${container.format} cannot mark the picture as rotated`;
  return undefined;
}

/** The fastest route that is right for every video track. */
export function chooseRoute({ probe, video, container, encoderArgs, reencode, hasOneTry }: RouteInputs): Route {
  if (video.length === 0) return { name: 'audio', reason: 'the output has no video' };
  if (process.env.HUSHCUT_ROUTE === 'decoded') return { name: 'decoded', reason: 'HUSHCUT_ROUTE asks for it' };
  const doubt = video.map((stream) => distrust(stream, probe)).find(Boolean);
  if (doubt) return { name: 'decoded', reason: doubt };
  if (video.some((stream) => isTransparent(stream, probe) && pixelDepth(stream.pixelFormat).hasAlpha))
    return { name: 'decoded', reason: 'the transparency lies beside the packets' };

  if (container.videoEncoder === 'rawvideo') return { name: 'encode', reason: 'the output is raw NUT' };
  if (reencode) return { name: 'encode', reason: 're-encoding was asked for' };
  if (encoderArgs.videoOptions.size > 0) return { name: 'encode', reason: 'video encoder options were given' };
  const obstacle = video.map((stream) => whyNotCopy(stream, container)).find(Boolean);
  if (obstacle) return { name: 'encode', reason: obstacle };
  if (hasOneTry && video.some((stream) => mayHideFrames(stream, probe)))
    return { name: 'encode', reason: 'VP8 that no browser wrote may hide frames, and a stream cannot start over' };
  return { name: 'copy', reason: `${container.format} takes the source's video as it is` };
}

import type { SourceProbe } from '../probe/probe.js';
import type { MediaInfo, StreamInfo, VideoStreamInfo } from '../probe/types.js';
import { tagValue } from './names.js';

const PICTURE_CODECS = new Set(['mjpeg', 'png', 'bmp', 'gif', 'webp', 'tiff']);

/** A cover picture, marked as one or stored as a video track of one frame. */
export function isCover(stream: StreamInfo): stream is VideoStreamInfo {
  if (stream.type !== 'video') return false;
  if (stream.disposition.attachedPic) return true;
  const hasImageName = /^image/.test(tagValue(stream.tags, 'mimetype') ?? '');
  return PICTURE_CODECS.has(stream.codec ?? '') && (stream.frameCount === 1 || hasImageName);
}

/** The streams that are moving pictures. Cuts follow the first. */
export function videoStreams({
  streams,
  emptyStreams,
}: Pick<MediaInfo, 'streams'> & Partial<Pick<SourceProbe, 'emptyStreams'>>): VideoStreamInfo[] {
  return streams.filter(
    (stream): stream is VideoStreamInfo =>
      stream.type === 'video' &&
      Boolean(stream.codec && stream.width) &&
      !emptyStreams?.includes(stream.index) &&
      !stream.disposition.timedThumbnails &&
      !isCover(stream),
  );
}

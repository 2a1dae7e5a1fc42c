import type { MediaInfo } from '@hushcut/ffmpeg';
import { usualFrameRate, videoStreams } from '@hushcut/ffmpeg/internal';
import type { ListedRecording } from '@hushcut/timeline';

/** What the reader of a cut list needs to know of its recording. */
export function listedRecording(info: MediaInfo): ListedRecording {
  const { format, streams } = info;
  const [video] = videoStreams(info);
  const tags = [...streams, format].flatMap((part) => Object.entries(part.tags));
  return {
    durationSeconds: format.durationSeconds,
    frameRate: video && usualFrameRate(video),
    timecode: tags.find(([name]) => name.toLowerCase() === 'timecode')?.[1],
    startSeconds: Math.max(0, (video?.startSeconds ?? 0) - (format.startSeconds ?? 0)),
  };
}

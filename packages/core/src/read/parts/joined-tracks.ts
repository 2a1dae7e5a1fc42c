import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { bestPicture, bestSound } from '../../job/best-format.js';
import type { Recording, Tracks } from '../../job/tracks.js';
import type { PartSound } from './part-fit.js';

/**
 * The tracks of parts that are paired, each in the best format of any part, so that nothing is scaled or mixed down.
 * Those that the first part lacks are numbered from `nextIndex`.
 */
export function joinedTracks(parts: readonly Recording[], nextIndex: number): Tracks {
  const { tracks } = parts[0] as Recording;
  const video = tracks.video.map((_, at) => bestPicture(parts.map((part) => part.tracks.video[at] as VideoStreamInfo)));
  const listened: AudioStreamInfo[] = [];
  const audio = tracks.audio.map((_, at) => {
    const pieceOf = (part: Recording): PartSound => part.tracks.audio[at] as PartSound;
    const holders = parts.filter((part) => !pieceOf(part).isAbsent);
    const holder = holders[0] as Recording;
    const joined = bestSound(holders.map(pieceOf));
    const track = holder === parts[0] ? joined : { ...joined, index: nextIndex + at };
    if (holder.tracks.listened.includes(pieceOf(holder))) listened.push(track);
    return track;
  });
  return { video, audio, listened };
}

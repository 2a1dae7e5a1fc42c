import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { isLossless, pcmDepth } from '@hushcut/ffmpeg/internal';
import type { Recording, Tracks } from '../../job/tracks.js';
import type { PartSound } from './part-fit.js';

/** The first of those that score highest. */
const best = <Track>(tracks: readonly Track[], score: (track: Track) => number): Track =>
  tracks.reduce((chosen, track) => (score(track) > score(chosen) ? track : chosen));

function joinedPicture(pieces: readonly VideoStreamInfo[]): VideoStreamInfo {
  const { width, height, displayAspect } = best(pieces, ({ width = 0, height = 0 }) => width * height);
  const { pixelFormat } = best(pieces, ({ pixelFormat = '' }) => Number(/p(\d+)[lb]e/.exec(pixelFormat)?.[1] ?? 8));
  return { ...(pieces[0] as VideoStreamInfo), width, height, displayAspect, pixelFormat };
}

/** It is the first piece itself unless another is better. */
function joinedSound(pieces: readonly AudioStreamInfo[]): AudioStreamInfo {
  const first = pieces[0] as AudioStreamInfo;
  const widest = best(pieces, ({ channels = 0 }) => channels);
  const fastest = best(pieces, ({ sampleRate = 0 }) => sampleRate);
  const bitsOf = (track: AudioStreamInfo): number => (isLossless(track) ? Number(pcmDepth(track).slice(1)) : 0);
  // It gives the codec and the bit rate too.
  const deepest = best([widest === first ? fastest : widest, ...pieces], bitsOf);
  if ([widest, fastest, deepest].every((track) => track === first)) return first;
  const { index, tags, disposition } = first;
  const { channels, channelLayout } = widest;
  return { ...deepest, index, tags, disposition, channels, channelLayout, sampleRate: fastest.sampleRate };
}

/**
 * The tracks of parts that are paired, each in the best format of any part, so that nothing is scaled or mixed down.
 * Those that the first part lacks are numbered from `nextIndex`.
 */
export function joinedTracks(parts: readonly Recording[], nextIndex: number): Tracks {
  const { tracks } = parts[0] as Recording;
  const video = tracks.video.map((_, at) =>
    joinedPicture(parts.map((part) => part.tracks.video[at] as VideoStreamInfo)),
  );
  const listened: AudioStreamInfo[] = [];
  const audio = tracks.audio.map((_, at) => {
    const pieceOf = (part: Recording): PartSound => part.tracks.audio[at] as PartSound;
    const holders = parts.filter((part) => !pieceOf(part).isAbsent);
    const holder = holders[0] as Recording;
    const joined = joinedSound(holders.map(pieceOf));
    const track = holder === parts[0] ? joined : { ...joined, index: nextIndex + at };
    if (holder.tracks.listened.includes(pieceOf(holder))) listened.push(track);
    return track;
  });
  return { video, audio, listened };
}

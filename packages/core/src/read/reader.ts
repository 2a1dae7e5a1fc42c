import type { Duplex, Readable } from 'node:stream';
import type { CopiedTrack, VideoTrack } from '@hushcut/cut';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { type ProcessGroup, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { type NumberedTrack, placeIn, type Recording } from '../job/tracks.js';
import { FileSource } from './file-source.js';
import { delayed, gather } from './gather.js';
import { copiedTracksOf, type PacketSource, type ReadingPlan, streamsOf, videoTracksOf } from './packet-source.js';
import { concat } from './parts/concat.js';
import { isDecodeError } from './reader-log.js';
import { UnheardSound } from './unheard-sound.js';

/** A pass's source, and the role of each stream in its header. */
export interface Reader {
  readonly plan: ReadingPlan;
  readonly source: PacketSource;
  readonly videoTracks: readonly VideoTrack[];
  readonly copiedTracks: readonly CopiedTrack[];
  /** The tracks that decide what is silent. */
  readonly listened: readonly NumberedTrack[];
  /** It follows the source if other tracks are read. */
  readonly unheardSound: UnheardSound | undefined;
  /** Takes the log of a later process that decodes the video. */
  onDecoderLine(line: string): void;
  /** Starts the source, and gives the start of a pipeline. */
  open(): (Readable | Duplex)[];
}

function sourceOf(recording: Recording, plan: ReadingPlan, processes: ProcessGroup): PacketSource {
  if (recording.gathering)
    return gather(recording.gathering, plan, processes, (own, ownPlan) => sourceOf(own, ownPlan, processes));
  return recording.parts ? concat(recording, plan, processes) : new FileSource(recording, plan, processes);
}

export function readerFor(recording: Recording, plan: ReadingPlan, processes: ProcessGroup): Reader {
  const { probe, tracks, gathering } = recording;
  const source = sourceOf(recording, plan, processes);
  const declared = probe.streams.filter(({ type }) => type === 'audio');
  const numbered = (track: AudioStreamInfo): NumberedTrack => ({
    track: placeIn(declared, track),
    streamIndex: streamsOf(plan, track).pcm,
  });
  const unlistened = tracks.audio.filter(
    (track) => placeIn(plan.audio, track) >= 0 && placeIn(tracks.listened, track) < 0,
  );
  const listened = tracks.listened.map(numbered);
  const unheardSound = unlistened[0] && new UnheardSound(listened, unlistened.map(numbered));
  return {
    plan,
    source,
    videoTracks: videoTracksOf(recording, plan).map((track) => delayed(track, gathering?.mainSeconds ?? 0)),
    copiedTracks: copiedTracksOf(plan),
    listened,
    unheardSound,
    onDecoderLine(line) {
      if (isDecodeError(line)) source.suspect(tidyLogLine(line));
    },
    open: () => [...source.open(), ...(unheardSound ? [unheardSound] : [])],
  };
}

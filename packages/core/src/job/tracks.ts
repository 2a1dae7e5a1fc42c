import type { VideoTrack } from '@hushcut/cut';
import { codecObstacle } from '@hushcut/cut/internal';
import {
  type AudioStreamInfo,
  HushcutError,
  type MediaInfo,
  type StreamInfo,
  type VideoStreamInfo,
} from '@hushcut/ffmpeg';
import {
  type Dialect,
  isCover,
  type JobContext,
  needsSeams,
  packetDoubt,
  type Source,
  type SourceProbe,
  usualFrameRate,
  videoStreams,
} from '@hushcut/ffmpeg/internal';
import type { Fill } from '@hushcut/mix';
import type { Clock } from '@hushcut/timeline';
import type { PartPlace, PartShape } from './parts.js';

/** The streams that go through the cutter: all video first, then all audio. */
export interface Tracks {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly AudioStreamInfo[];
  /** The members of `audio` that decide what is silent. */
  readonly listened: readonly AudioStreamInfo[];
  /** Of a mix: the one track that any output gets in their place. */
  readonly sum?: SoundTrack;
}

/** An audio track's number in the input, and its place in the NUT stream. */
export interface NumberedTrack {
  readonly track: number;
  readonly streamIndex: number;
}

/** What the reader does to a track's sound in the writer's place, so that it is levelled as it will be encoded. */
interface Remix {
  /** They end in the encoder's rate and layout. */
  readonly filters: readonly string[];
  readonly hasUserFilter: boolean;
  readonly channelLayout: string | undefined;
}

/** An audio track as a pass reads it. Its other members still describe the source. */
export type SoundTrack = AudioStreamInfo & {
  /** It changes its format on the way, and is described in the one that all of it is converted to. */
  readonly isVarying?: boolean;
  readonly remix?: Remix;
  /** If it is the sum of several of the source's tracks, these are read in its place. */
  readonly summed?: readonly SoundTrack[];
};

/** A video track as a pass reads it. `filters` apply if the reader decodes it. */
export type PictureTrack = VideoStreamInfo & Pick<SoundTrack, 'isVarying'> & { readonly filters?: readonly string[] };

/** Where a track is in a list, which may describe it otherwise. -1 if it is not there. */
export const placeIn = (all: readonly { index: number }[], track: { index: number }): number =>
  all.findIndex(({ index }) => index === track.index);

export const isEmpty = ({ index }: StreamInfo, { emptyStreams }: SourceProbe): boolean => emptyStreams.includes(index);

export function selectTracks(
  info: SourceProbe,
  name: string,
  listenTo: readonly number[] | 'all' | undefined,
  needsSound = true,
): Tracks {
  const video = videoStreams(info);
  const declared = info.streams.filter((stream) => stream.type === 'audio');
  // A broadcast may declare a track that it never sends.
  const audio = declared.filter((track) => track.codec && track.sampleRate && track.channels && !isEmpty(track, info));
  if (audio.length === 0) {
    // ffmpeg will "play" any text file, as an animation of a terminal.
    if (info.format.name === 'tty' || (video.length === 0 && !info.streams.some(isCover))) {
      throw new HushcutError('NOT_MEDIA', `${name} is not audio or video that ffmpeg can read.\nCheck that it plays.`);
    }
    if (!needsSound && video.length > 0) return { video, audio, listened: [] };
    throw new HushcutError(
      'NO_AUDIO',
      `${name} has no audio track, so there is no silence to find.\nUse a recording with sound, apply the cut list of one, or go by motion.`,
    );
  }
  if (listenTo === 'all') return { video, audio, listened: audio };
  // One that ffmpeg cannot decode has no sample format.
  if (!listenTo) return { video, audio, listened: audio.filter(({ sampleFormat }, at) => sampleFormat || at === 0) };
  const missing = listenTo.find((number) => !audio.includes(declared[number] as AudioStreamInfo));
  if (missing !== undefined || listenTo.length === 0) {
    const choices = audio.map((track) => declared.indexOf(track)).join(', ');
    throw new HushcutError(
      'INVALID_OPTION',
      `${name} has no audio track ${missing ?? 'chosen'}.\nChoose from: ${choices}.`,
    );
  }
  return { video, audio, listened: audio.filter((track) => listenTo.includes(declared.indexOf(track))) };
}

const cutterCodec = (stream: VideoStreamInfo): string => (needsSeams(stream) ? (stream.codec ?? '') : 'intra');

/** Why the stream must be decoded before it is cut, or undefined if its packets will do. */
export function distrust(stream: VideoStreamInfo, probe: SourceProbe): string | undefined {
  return probe.videoDoubt ?? codecObstacle(cutterCodec(stream)) ?? packetDoubt(stream, probe);
}

/** A video stream as the cutter needs it described. */
export function describeVideo(stream: VideoStreamInfo, info: MediaInfo, isDecoded: boolean): VideoTrack {
  const startSeconds = (stream.startSeconds ?? 0) - (info.format.startSeconds ?? 0);
  return {
    codec: isDecoded ? 'rawvideo' : cutterCodec(stream),
    frameRate: usualFrameRate(stream),
    sourceTimeBase: stream.timeBase,
    gridSeconds: Math.max(0, startSeconds),
    // Only here does a stream's start hide frames; elsewhere the first packet need not be the first shown.
    startSeconds: info.format.name.includes('mp4') ? Math.max(0, startSeconds) : 0,
  };
}

/** An input that has been opened and probed: what every stage that runs ffmpeg is given. */
export interface Recording extends JobContext {
  readonly source: Source;
  readonly probe: SourceProbe;
  readonly tracks: Tracks;
  readonly dialect: Dialect;
  /** ffmpeg's `-hwaccel` method, for whatever video is decoded. */
  readonly hwaccel?: string;
  /** If it is read from several recordings, or onto another clock. */
  readonly gathering?: Gathering;
  /** Of a joined input. The probe is then the first part's, with the length, chapters and best formats of all. */
  readonly parts?: readonly Part[];
}

/** One file of a joined input. */
export interface Part extends Recording {
  readonly shape: PartShape;
  readonly place: PartPlace;
}

/** Where the picture and each audio track of a recording come from. */
export interface Gathering {
  /** It gives the picture, and the tags, chapters and subtitles. */
  readonly main: Recording;
  /** When it begins. */
  readonly mainSeconds: number;
  readonly voices: readonly Voice[];
}

export interface Voice {
  /** Of the track that it gives. */
  readonly index: number;
  readonly recording: Recording;
  /** Its own. */
  readonly track: AudioStreamInfo;
  /** From its own time to the common one. */
  readonly clock: Clock;
  /** If only what the microphones lack is taken from it. */
  readonly fill?: Fill;
}

import type { Duplex, Readable } from 'node:stream';
import { Aligner, type CopiedTrack, CutError, type VideoTrack } from '@hushcut/cut';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { CopiedAudio } from '../job/audio-copy.js';
import { describeVideo, type PictureTrack, placeIn, type Recording, type SoundTrack } from '../job/tracks.js';

/**
 * The timestamp that the reader gives the recording's start. NUT has no negative timestamps, so ffmpeg would otherwise
 * shift every stream by an amount that depends on B frames and edit lists.
 */
export const READER_ORIGIN_SECONDS = 10_000;

export interface ReadingPlan {
  /** The video tracks that the cuts follow. */
  readonly video: readonly PictureTrack[];
  /** `unread` leaves the cuts only the nominal frame rate to go by. */
  readonly videoForm: 'packets' | 'decoded' | 'unread';
  /** Encoder options for decoded frames, which must make each a keyframe. Default: they are raw. */
  readonly frameCoding?: Readonly<Record<string, string | number>>;
  /** A track may come twice: as it is, to be listened to, and later remixed. */
  readonly audio: readonly SoundTrack[];
  /** The pass can be run again without trusting packets, so any doubt about them ends it with `UNTRUSTED_PACKETS`. */
  readonly canRetry: boolean;
  /** Members of `audio` whose packets are sent beside their PCM. */
  readonly copiedAudio?: readonly CopiedAudio[];
  /** The pass can be run again without copying them, so any doubt about them ends it with `AUDIO_NOT_COPYABLE`. */
  readonly canEncodeAudio?: boolean;
  /** Other members whose packets are sent, after those, for a stage before the aligner to take out. */
  readonly alsoCoded?: readonly AudioStreamInfo[];
  /** Nothing takes the PCM but the level meter and the voice detector. */
  readonly isOnlyMeasured?: boolean;
}

/** The video tracks that are in the NUT stream, where they come first. */
export const sentVideo = (plan: ReadingPlan): ReadingPlan['video'] => (plan.videoForm === 'unread' ? [] : plan.video);

/** One read of a recording, as a header and aligned packets. A file is one; `concat` and `gather` make one of several. */
export interface PacketSource {
  /** How much has come out. */
  readonly endFlicks: number;
  /** Of one file, or of a mix's first. */
  readonly aligner?: Pick<Aligner, 'soundStretches'>;
  /** Takes a damaged packet, unless that is to end the pass. */
  readonly onDamage?: (error: CutError) => void;
  /** Starts its processes, and gives the start of a pipeline. */
  open(): (Readable | Duplex)[];
  /** Sees `flow`, that pipeline, to its end. `hasResult` tells whether to salvage what came before damage. */
  follow(flow: Promise<void>, hasResult?: () => boolean): Promise<void>;
  /** Something went wrong that may be damage, or only packets that should not have been trusted. */
  suspect(reason: string, lostFrames?: number): void;
  /** After the pass: gives the warnings, and says how the input fell short, as words that follow its name, if it did. */
  findDamage(): Promise<string | undefined>;
}

/** Where the header has a track's PCM and, if it is copied, its frames. */
export function streamsOf(
  plan: ReadingPlan,
  track: AudioStreamInfo,
): { readonly pcm: number; readonly frames: number } {
  const { audio, copiedAudio = [] } = plan;
  const videoCount = sentVideo(plan).length;
  return {
    pcm: videoCount + placeIn(audio, track),
    frames: videoCount + audio.length + copiedAudio.findIndex((copied) => copied.track === track),
  };
}

export const videoTracksOf = ({ probe }: Recording, plan: ReadingPlan): VideoTrack[] =>
  plan.video.map((stream) => describeVideo(stream, probe, plan.videoForm === 'decoded'));

export const copiedTracksOf = (plan: ReadingPlan): CopiedTrack[] =>
  (plan.copiedAudio ?? []).map(({ track, ...copied }) => ({ ...copied, pcmStreamIndex: streamsOf(plan, track).pcm }));

export function noteCopyFlaw({ canEncodeAudio }: ReadingPlan, processes: ProcessGroup, reason: string): void {
  if (canEncodeAudio) processes.fail(new CutError('AUDIO_NOT_COPYABLE', reason));
}

/** For the packets of a reading ffmpeg. */
export function alignerFor(recording: Recording, plan: ReadingPlan, processes: ProcessGroup): Aligner {
  return new Aligner({
    videoTracks: videoTracksOf(recording, plan),
    originSeconds: READER_ORIGIN_SECONDS,
    copiedTracks: copiedTracksOf(plan),
    onCopyFlaw: (reason) => noteCopyFlaw(plan, processes, reason),
  });
}

import type { Clock } from '../clock.js';
import type { TimeSpan } from '../overruler.js';

export interface Fraction {
  readonly num: number;
  readonly den: number;
}

/** The picture of a recording, as an editor's timeline must describe it. */
export interface ExportVideo {
  /** In pixels, as shown: after any rotation. */
  readonly width: number;
  readonly height: number;
  /** Frames a second; the usual rate, if it varies. */
  readonly frameRate: Fraction;
  readonly isVariableRate?: boolean;
  /** When the first frame is shown, on the cut list's clock. Default 0. */
  readonly startSeconds?: number;
  /** The width of a pixel over its height. Default 1. */
  readonly sampleAspect?: Fraction;
  /** The field that is shown first. Absent for progressive video. */
  readonly firstField?: 'top' | 'bottom';
  /** Position among all the file's streams. Default 0. */
  readonly streamIndex?: number;
}

/** One sound track of a recording. */
export interface ExportAudio {
  readonly channels: number;
  /** In hertz. */
  readonly sampleRate: number;
  /** Position among all the file's streams. Default: in order, after the video. */
  readonly streamIndex?: number;
}

/** The recording that an exported timeline refers to. */
export interface ExportMedia {
  /** Where the editor will find it: a POSIX or Windows path, or only a name. */
  readonly path: string;
  /** The length of the picture from its first frame, or of the sound if there is no picture. */
  readonly durationSeconds: number;
  /** Where the sound beside a picture lies, on the file's own clock. Default: with the picture. */
  readonly soundSpan?: TimeSpan;
  /** Of the first frame: `01:00:00:00`, or `01:00:00;00` for drop-frame. */
  readonly timecode?: string;
  /** The file is QuickTime or MP4, and its timecode is not in a `tmcd` track, the only place where Final Cut looks. */
  readonly lacksTimecodeTrack?: boolean;
  /** The start in seconds since midnight, as a Broadcast WAV gives it. Used if there is no `timecode`. */
  readonly timeReferenceSeconds?: number;
  readonly video?: ExportVideo;
  readonly audio: readonly ExportAudio[];
}

/** A file, and how it lies in time. */
export interface PlacedMedia {
  readonly media: ExportMedia;
  /** From its own time to the cut list's. */
  readonly clock: Clock;
  readonly isMuted?: boolean;
  /** The parts of one recording share this number. */
  readonly recording?: number;
}

/** The files of each recording, in the order given. */
export function byRecording<File extends Pick<PlacedMedia, 'recording'>>(files: readonly File[]): File[][] {
  const recordings = new Map<number | File, File[]>();
  for (const file of files) {
    const key = file.recording ?? file;
    recordings.set(key, [...(recordings.get(key) ?? []), file]);
  }
  return [...recordings.values()];
}

export function countChannels(audio: readonly ExportAudio[]): number {
  return audio.reduce((sum, { channels }) => sum + channels, 0);
}

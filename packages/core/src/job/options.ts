import type { Duplex, Writable } from 'node:stream';
import type { EditOptions } from '@hushcut/decide/internal';
import type { MediaInput } from '@hushcut/ffmpeg';
import type { JobContext, RawAudio } from '@hushcut/ffmpeg/internal';
import type { DetectorOptions } from './detection-settings.js';
import type { StreamFormat } from './formats/containers.js';
import type { MotionOptions } from './motion.js';
import type { JoinedInput, MixedInput } from './several.js';

/** How far a job has come. */
export interface Progress {
  /** How much of the input its last pass has done. */
  readonly processedSeconds: number;
  /** These three are absent when the input does not say how long it is. */
  readonly durationSeconds?: number;
  /** Of the whole job, over all its passes. */
  readonly percent?: number;
  /** Also absent until the pace of the last pass is known. */
  readonly etaSeconds?: number;
  /** During a pass before the last, how far that one has come. */
  readonly firstPass?: Omit<Progress, 'firstPass'>;
}

export interface DetectOptions extends JobContext, DetectorOptions, MotionOptions, EditOptions {
  /** A path, a URL, a Buffer, or a Node or web stream of a format that needs no seeking. Or several files. */
  readonly input: MediaInput | JoinedInput | MixedInput;
  /** Says that the input is headerless s16le. */
  readonly rawAudio?: RawAudio;
  /** Give up after this long, with `TIMEOUT`. Default: never. */
  readonly timeoutSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RemoveOptions extends DetectOptions {
  /** A file, encoded by its extension, or a Node or web stream, which gets `format` and is ended on success. */
  readonly output: string | URL | Writable | WritableStream<Uint8Array>;
  /** What a stream gets. Default `nut`, which is raw. With a file, it must agree with the extension. */
  readonly format?: StreamFormat;
  /** Allow replacing an existing file. The input is never replaced. */
  readonly overwrite?: boolean;
  /** If the input is damaged, what could be read replaces this file, and `output` is left alone. Same folder. */
  readonly damagedOutput?: string;
  /** Encode every frame, and the sound, even where copying is possible. */
  readonly reencode?: boolean;
  /** Keep every copied frame bit-identical to the source. Slower, as more frames are encoded after each cut. */
  readonly exactCopy?: boolean;
  /** Copy MP3, AAC-LC and Opus packets beside video too. Sound may then be up to half a packet off the picture. */
  readonly copyAudio?: boolean;
  /** Bring each track's kept sound to this integrated loudness, such as -16. The input must be one that can be read twice. */
  readonly loudnessLufs?: number;
  /** ffmpeg's `-hwaccel` method, such as `videotoolbox` or `auto`, for whatever video is decoded. */
  readonly hwaccel?: string;
  /** ffmpeg output options, such as `['-c:v', 'libx265', '-crf', '22']`. Any video option means re-encoding. */
  readonly encoderArgs?: readonly string[];
  /**
   * Makes an object stream that gets the NUT header and the kept packets on their way to the last ffmpeg: sound as PCM,
   * video as it is. It is called again if the job starts over on another route.
   */
  readonly transform?: () => Duplex;
}

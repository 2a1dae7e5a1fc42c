import type { Duplex, Readable, Writable } from 'node:stream';
import type { JobContext, RawAudio } from '@hushcut/ffmpeg/internal';
import type { Progress } from '../progress-meter.js';
import type { DetectorOptions } from './detection-settings.js';
import type { EditOptions } from './edits.js';

export { type DetectionSettings, detectionSettings } from './detection-settings.js';

export interface DetectOptions extends JobContext, DetectorOptions, EditOptions {
  /** A path, a URL, or a stream of a format that needs no seeking. */
  readonly input: string | Readable;
  /** Says that the input is headerless s16le. */
  readonly rawAudio?: RawAudio;
  /** Give up after this long, with `TIMEOUT`. Default: never. */
  readonly timeoutSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RemoveOptions extends DetectOptions {
  /** A file, encoded by its extension, or a stream, which gets raw NUT. */
  readonly output: string | Writable;
  /** Allow replacing an existing file. The input is never replaced. */
  readonly overwrite?: boolean;
  /** If the input is damaged, what could be read replaces this file, and `output` is left alone. Same folder. */
  readonly damagedOutput?: string;
  /** Encode every frame, even where copying is possible. */
  readonly reencode?: boolean;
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

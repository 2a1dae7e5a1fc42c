import type { Duplex, Readable, Writable } from 'node:stream';
import { HushcutError } from './error.js';
import type { RawAudio } from './input/source.js';
import type { JobContext } from './message.js';
import type { Progress } from './pipeline/progress-meter.js';

export interface DetectOptions extends JobContext {
  /** A path, a URL, or a stream of a format that needs no seeking. */
  readonly input: string | Readable;
  /** Says that the input is headerless s16le. */
  readonly rawAudio?: RawAudio;
  /** Sound whose RMS level is below this is silence, in dBFS. Default -50. */
  readonly thresholdDb?: number;
  /** The shortest silence to cut. Default 0.5. */
  readonly minSilenceSeconds?: number;
  /** How much of a pause to keep before sound. Default 0.1. */
  readonly marginBeforeSeconds?: number;
  /** How much of a pause to keep after sound. Default 0.1. */
  readonly marginAfterSeconds?: number;
  /** The audio tracks to listen to, from 0. It is silent only where all of them are. Default `[0]`. */
  readonly audioTracks?: readonly number[] | 'all';
  /** Give up after this long, with `TIMEOUT`. Default: never. */
  readonly timeoutSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RemoveOptions extends DetectOptions {
  /** A file, encoded by its extension, or a stream, which gets raw NUT. */
  readonly output: string | Writable;
  /** Allow replacing an existing file. The input is never replaced. */
  readonly overwrite?: boolean;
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

/** The detection options, checked and with their defaults. */
export interface DetectionSettings {
  readonly thresholdDb: number;
  readonly minSilenceSeconds: number;
  readonly marginBeforeSeconds: number;
  readonly marginAfterSeconds: number;
}

const MAX_WAIT_SECONDS = 600;

export function checkRange(what: string, value: number, min: number, max: number, unit: string): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw new HushcutError('INVALID_OPTION', `${what} must be from ${min} to ${max} ${unit}, not ${value}.`);
}

export function detectionSettings(options: Omit<DetectOptions, 'input'>): DetectionSettings {
  const { thresholdDb = -50, minSilenceSeconds = 0.5, marginBeforeSeconds = 0.1, marginAfterSeconds = 0.1 } = options;
  if (options.rawAudio) {
    checkRange('the sample rate', options.rawAudio.sampleRate, 1000, 768_000, 'Hz');
    checkRange('the channel count', options.rawAudio.channels, 1, 64, 'channels');
  }
  return {
    thresholdDb: checkRange('the noise threshold', thresholdDb, -200, 0, 'dB'),
    minSilenceSeconds: checkRange('the shortest silence', minSilenceSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
    marginBeforeSeconds: checkRange('the margin before sound', marginBeforeSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
    marginAfterSeconds: checkRange('the margin after sound', marginAfterSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
  };
}

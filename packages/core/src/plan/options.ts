import type { Duplex, Readable, Writable } from 'node:stream';
import { HushcutError } from '@hushcut/ffmpeg';
import type { JobContext, RawAudio } from '@hushcut/ffmpeg/internal';
import type { SilenceTracker } from '@hushcut/silence';
import type { Progress } from '../progress-meter.js';
import type { EditOptions } from './edits.js';
import { feedOnce, type LevelFeed } from './level-feed.js';

export interface DetectOptions extends JobContext, EditOptions {
  /** A path, a URL, or a stream of a format that needs no seeking. */
  readonly input: string | Readable;
  /** Says that the input is headerless s16le. */
  readonly rawAudio?: RawAudio;
  /** Sound whose RMS level is below this is silence, in dBFS. `auto` finds it from the recording. Default -50. */
  readonly thresholdDb?: number | 'auto';
  /** The shortest silence to cut. Default 0.5. */
  readonly minSilenceSeconds?: number;
  /** A shorter sound, with no other within 0.25 s of it, does not break a pause. Default 0. */
  readonly minSoundSeconds?: number;
  /** How much of a pause to keep before sound. Default 0.1. */
  readonly marginBeforeSeconds?: number;
  /** How much of a pause to keep after sound. Default 0.1. */
  readonly marginAfterSeconds?: number;
  /** The audio tracks to listen to, from 0. It is silent only where all of them are. Default `[0]`. */
  readonly audioTracks?: readonly number[] | 'all';
  /** Give up after this long, with `TIMEOUT`. Default: never. */
  readonly timeoutSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets the level in dBFS of every 10 ms, in order and once, as it is judged. Digital silence is -Infinity. */
  readonly onLevels?: (db: readonly number[]) => void;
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

export type Heard = Pick<SilenceTracker, 'thresholdDb' | 'floorDb' | 'noiseFloorDb' | 'speechDb'>;

/** The detection options, checked and with their defaults. */
export interface DetectionSettings {
  readonly thresholdDb: number | 'auto';
  /** Whether levels leave out DC and hum, as they do for an automatic threshold even once it is a number. */
  readonly highPass: boolean;
  readonly onLevels?: LevelFeed;
  /** Called when a pass has heard all the sound. */
  readonly onHeard?: (heard: Heard) => void;
  readonly minSoundSeconds: number;
  readonly minSilenceSeconds: number;
  readonly marginBeforeSeconds: number;
  readonly marginAfterSeconds: number;
}

const MAX_WAIT_SECONDS = 600;

function checkRange(what: string, value: number, min: number, max: number, unit: string): number {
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
    thresholdDb: thresholdDb === 'auto' ? 'auto' : checkRange('the noise threshold', thresholdDb, -200, 0, 'dB'),
    highPass: thresholdDb === 'auto',
    onLevels: options.onLevels && feedOnce(options.onLevels),
    minSoundSeconds: checkRange('the shortest sound', options.minSoundSeconds ?? 0, 0, MAX_WAIT_SECONDS, 'seconds'),
    minSilenceSeconds: checkRange('the shortest silence', minSilenceSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
    marginBeforeSeconds: checkRange('the margin before sound', marginBeforeSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
    marginAfterSeconds: checkRange('the margin after sound', marginAfterSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
  };
}

import type { RawAudio } from '@hushcut/ffmpeg/internal';
import type { SilenceTracker } from '@hushcut/silence';
import type { Detector, Verdict } from './detector.js';
import { feedOnce, type LevelFeed } from './level-feed.js';
import { type MotionOptions, type MotionSettings, motionSettings } from './motion.js';
import { refuse } from './refuse.js';
import { chosenVoiceDetector, type VoiceOptions } from './voice.js';

/** The options that say what a pause is. */
export interface DetectorOptions extends VoiceOptions {
  /** Says where there is something to keep, in place of `thresholdDb`. */
  readonly detector?: Detector;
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
  /** Gets the level in dBFS of every 10 ms, in order and once, as it is judged. Digital silence is -Infinity. */
  readonly onLevels?: (db: readonly number[]) => void;
}

export type LevelSummary = Pick<SilenceTracker, 'thresholdDb' | 'floorDb' | 'noiseFloorDb' | 'speechDb'>;

/** The detection options, checked and with their defaults. */
export interface DetectionSettings {
  readonly detector?: Detector;
  /** Whether that is the voice detector. */
  readonly isVoice: boolean;
  readonly motion?: MotionSettings;
  /** Where the picture changes, once the pauses have been watched. They reach to the end of the recording. */
  readonly changes?: readonly Verdict[];
  readonly thresholdDb: number | 'auto';
  /** Whether levels leave out DC and hum, as they do for an automatic threshold even once it is a number. */
  readonly highPass: boolean;
  readonly onLevels?: LevelFeed;
  /** Called when a pass has measured all the sound. */
  readonly onMeasured?: (levels: LevelSummary) => void;
  readonly minSoundSeconds: number;
  readonly minSilenceSeconds: number;
  readonly marginBeforeSeconds: number;
  readonly marginAfterSeconds: number;
}

const MAX_WAIT_SECONDS = 600;

function checkRange(what: string, value: number, min: number, max: number, unit: string): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  refuse(`${what} must be from ${min} to ${max} ${unit}, not ${value}.`);
}

export function detectionSettings(
  options: DetectorOptions & MotionOptions & { readonly rawAudio?: RawAudio },
): DetectionSettings {
  const { thresholdDb = -50, minSilenceSeconds = 0.5, marginBeforeSeconds = 0.1, marginAfterSeconds = 0.1 } = options;
  if (options.rawAudio) {
    checkRange('the sample rate', options.rawAudio.sampleRate, 1000, 768_000, 'Hz');
    checkRange('the channel count', options.rawAudio.channels, 1, 64, 'channels');
  }
  const { detector } = options;
  if (detector !== undefined && typeof detector !== 'function') {
    refuse('detector must be a function, such as an async generator function.');
  }
  const voice = chosenVoiceDetector(options);
  if (voice && detector) refuse('voice is a detector too.\nGive one of the two.');
  return {
    detector: voice ?? detector,
    isVoice: Boolean(voice),
    motion: motionSettings(options),
    thresholdDb: thresholdDb === 'auto' ? 'auto' : checkRange('the noise threshold', thresholdDb, -200, 0, 'dB'),
    highPass: thresholdDb === 'auto',
    onLevels: options.onLevels && feedOnce(options.onLevels),
    minSoundSeconds: checkRange('the shortest sound', options.minSoundSeconds ?? 0, 0, MAX_WAIT_SECONDS, 'seconds'),
    minSilenceSeconds: checkRange('the shortest silence', minSilenceSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
    marginBeforeSeconds: checkRange('the margin before sound', marginBeforeSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
    marginAfterSeconds: checkRange('the margin after sound', marginAfterSeconds, 0, MAX_WAIT_SECONDS, 'seconds'),
  };
}

import { checkRange, type PauseOptions, type PauseSettings, pauseSettings, refuse } from '@hushcut/decide/internal';
import type { RawAudio } from '@hushcut/ffmpeg/internal';
import { chosenVoiceDetector, type Detector, type VoiceOptions } from './detector.js';
import { type MotionOptions, type MotionSettings, motionSettings } from './motion.js';
import type { Tracks } from './tracks.js';

/** The options that say what a pause is. */
export interface DetectorOptions extends PauseOptions, VoiceOptions {
  /** Says where there is something to keep, in place of `thresholdDb`. */
  readonly detector?: Detector;
  /**
   * The audio tracks to listen to, from 0. It is silent only where all of them are. Default: all, but of a track of
   * music or noise only its speech.
   */
  readonly audioTracks?: readonly number[] | 'all';
  /** Gets the level in dBFS of every 10 ms, in order and once, as it is judged. Digital silence is -Infinity. */
  readonly onLevels?: (db: readonly number[]) => void;
}

/** The detection options, checked and with their defaults. */
export interface DetectionSettings extends PauseSettings {
  readonly detector?: Detector;
  /** Whether that is the voice detector. */
  readonly isVoice: boolean;
  /** Where several tracks are listened to, it tells speech from background. Absent if they count alike. */
  readonly speechDetector?: Detector;
  readonly motion?: MotionSettings;
  /** Takes consecutive levels in dBFS, and how many came before them in this pass. */
  readonly onLevels?: (dbs: readonly number[], firstIndex: number) => void;
}

/** Whether a track may be taken for background, and so sound on through the pauses. */
export const tellsBackground = ({ speechDetector }: DetectionSettings, { listened }: Tracks): boolean =>
  speechDetector !== undefined && listened.length > 1;

/** Hands each level to `onLevels` once, even if the pass starts over. */
function feedOnce(onLevels: (dbs: readonly number[]) => void): DetectionSettings['onLevels'] {
  let givenCount = 0;
  return (dbs, firstIndex) => {
    const fresh = dbs.slice(givenCount - firstIndex);
    givenCount += fresh.length;
    if (fresh.length > 0) onLevels(fresh);
  };
}

export function detectionSettings(
  options: DetectorOptions & MotionOptions & { readonly rawAudio?: RawAudio },
): DetectionSettings {
  const { rawAudio, detector, onLevels } = options;
  if (rawAudio) {
    checkRange('the sample rate', rawAudio.sampleRate, 1000, 768_000, 'Hz');
    checkRange('the channel count', rawAudio.channels, 1, 64, 'channels');
  }
  if (detector !== undefined && typeof detector !== 'function') {
    refuse('detector must be a function, such as an async generator function.');
  }
  const voice = chosenVoiceDetector(options);
  if (voice && detector) refuse('voice is a detector too.\nGive one of the two.');
  const speechDetector = chosenVoiceDetector({ voiceOnly: true, voiceThreshold: options.voiceThreshold });
  return {
    ...pauseSettings(options),
    detector: voice ?? detector,
    isVoice: Boolean(voice),
    speechDetector: options.audioTracks || options.voiceOnly ? undefined : speechDetector,
    motion: motionSettings(options),
    onLevels: onLevels ? feedOnce(onLevels) : undefined,
  };
}

import {
  callback,
  LISTENING,
  MOTION,
  type MotionOptions,
  type OptionsOf,
  PAUSES,
  type PauseSettings,
  readOptions,
  refuse,
  rule,
  usesMotion,
  usesVoice,
  VOICE,
  type VoiceOptions,
} from '@hushcut/decide/internal';
import type { Detector } from './detector.js';
import type { Tracks } from './tracks.js';

const HEARING = {
  ...PAUSES,
  ...VOICE,
  ...LISTENING,
  /** Says where there is something to keep, in place of `thresholdDb`. */
  detector: rule(callback<Detector>(), { synonyms: ['detect'] }),
  /** Gets the level in dBFS of every 10 ms, in order and once, as it is judged. Digital silence is -Infinity. */
  onLevels: rule(callback<(db: readonly number[]) => void>(), { mayBeFalse: true }),
};

export const DETECTION = { ...HEARING, ...MOTION };

/** The options that say what a pause is. */
export interface DetectorOptions extends OptionsOf<typeof HEARING> {}

/** The detection options, checked and with their defaults. */
export interface DetectionSettings extends PauseSettings {
  /** The user's, or the options of the voice detector. */
  readonly detector?: Detector | VoiceOptions;
  /** Whether that is the voice detector. */
  readonly isVoice: boolean;
  /** Where several tracks are listened to, it tells speech from background. Absent if they count alike. */
  readonly speechDetector?: VoiceOptions;
  readonly motion?: MotionOptions;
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

export function detectionSettings(given: OptionsOf<typeof DETECTION>): DetectionSettings {
  const options = readOptions(DETECTION, given);
  const { detector, onLevels, audioTracks, voiceOnly, voiceThreshold } = options;
  const isVoice = usesVoice(options);
  if (isVoice && detector) refuse('voice is a detector too.\nGive one of the two.');
  return {
    ...options,
    detector: isVoice ? { voiceThreshold, voiceOnly } : detector,
    isVoice,
    speechDetector: audioTracks || voiceOnly ? undefined : { voiceThreshold, voiceOnly: true },
    motion: usesMotion(options) ? options : undefined,
    onLevels: onLevels && feedOnce(onLevels),
  };
}

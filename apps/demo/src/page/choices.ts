import type { Recording } from '../api.js';
import { useStored } from './stored.js';

const DEFAULT_CHOICES = {
  isVoice: true,
  isAuto: true,
  thresholdDb: -50,
  minSilenceSeconds: 0.5,
  minSoundSeconds: 0,
  marginBeforeSeconds: 0.1,
  marginAfterSeconds: 0.1,
  /** `off`, or the area to watch, which is empty for the whole picture. */
  motion: 'off',
  /** 0 cuts the pauses. */
  silentSpeed: 0,
  /** 0 leaves the level alone. */
  loudnessLufs: 0,
  /** Empty for the recording's own. */
  extension: '',
  track: '0',
  encoderOptions: '',
};

export type Choices = typeof DEFAULT_CHOICES;

const VIDEO_EXTENSIONS = ['mp4', 'mov', 'mkv', 'webm'];
const SOUND_EXTENSIONS = ['mp3', 'm4a', 'opus', 'flac', 'wav'];

/** What a recording can be saved as, besides its own kind. */
export function otherExtensions({ width, extension }: Recording): string[] {
  return [...(width ? VIDEO_EXTENSIONS : []), ...SOUND_EXTENSIONS].filter((each) => each !== extension);
}

/** The user's settings, less whatever does not apply to this recording. */
export function useChoices(recording: Recording): [Choices, (change: Partial<Choices>) => void] {
  // Whoever stored settings before there was a voice detector has tuned them for loudness.
  const [choices, choose] = useStored('localStorage', 'choices', DEFAULT_CHOICES, { isVoice: false });
  const tracks = recording.audioTracks;
  const fitted = {
    track: (choices.track === 'all' ? tracks[1] : tracks[Number(choices.track)]) ? choices.track : '0',
    motion: recording.width ? choices.motion : 'off',
    extension: otherExtensions(recording).includes(choices.extension) ? choices.extension : '',
  };
  return [{ ...choices, ...fitted }, choose];
}

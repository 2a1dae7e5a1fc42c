import type { Settings } from '@hushcut/decide';
import { parseArea } from '@hushcut/decide/internal';

/** What only the page has. */
export interface PageChoices {
  /** Empty for the recording's own. */
  readonly extension: string;
  readonly captions: '' | 'srt' | 'vtt';
  /** `encoderArgs`, as they are being typed. */
  readonly encoderOptions: string;
}

/** As the browser keeps them. `null` stands for a setting that is absent. */
export type StoredChoices = PageChoices & { readonly version: 1 } & {
  readonly [Name in keyof Settings]?: Settings[Name] | null;
};

/** Where the page's defaults are not the library's. */
export const USUAL_CHOICES: StoredChoices = {
  version: 1,
  voice: true,
  thresholdDb: 'auto',
  extension: '',
  captions: '',
  encoderOptions: '',
};

/** From before there was a version. Each release had more of these. The times and the rest were as they are now. */
interface OldChoices extends Omit<Partial<StoredChoices>, 'motion'> {
  readonly isVoice?: boolean;
  readonly isVoiceOnly?: boolean;
  readonly isAuto?: boolean;
  /** `off`, or the area to watch, which is empty for the whole picture. */
  readonly motion?: string;
  /** One track for every recording, or `all`. Its 0 was stored without being chosen. */
  readonly track?: string;
}

export function upgradeChoices(stored: Partial<StoredChoices> | OldChoices): Partial<StoredChoices> {
  if (stored.version) return stored as Partial<StoredChoices>;
  // Whoever stored settings before there was a voice detector has tuned them for loudness.
  const { isVoice = false, isVoiceOnly, isAuto = true, motion = 'off', track, ...same } = stored as OldChoices;
  return {
    ...same,
    voice: isVoice,
    voiceOnly: isVoiceOnly,
    thresholdDb: isAuto ? 'auto' : same.thresholdDb,
    motion: motion !== 'off',
    motionArea: motion && motion !== 'off' ? parseArea(motion) : null,
    audioTracks: Number(track) ? [Number(track)] : null,
    silentSpeed: same.silentSpeed || null,
    loudnessLufs: same.loudnessLufs || null,
  };
}

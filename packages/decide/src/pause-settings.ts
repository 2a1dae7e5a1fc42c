import { checkRange } from './refuse.js';

/** The options that say which quiet stretches are pauses, and how much of each goes. */
export interface PauseOptions {
  /**
   * Sound whose RMS level is below this is silence, in dBFS. `auto` finds it from the recording's noise. Default: -50,
   * or lower wherever the speech is quiet.
   */
  readonly thresholdDb?: number | 'auto';
  /** The shortest silence to cut. Default 0.5. */
  readonly minSilenceSeconds?: number;
  /** A shorter sound, with no other within 0.25 s of it, does not break a pause. Default 0. */
  readonly minSoundSeconds?: number;
  /** How much of a pause to keep before sound. Default 0.1. */
  readonly marginBeforeSeconds?: number;
  /** How much of a pause to keep after sound. Default 0.1. */
  readonly marginAfterSeconds?: number;
  /** From 0 to 1: the share to keep of what would be cut from each pause between sounds, up to 2 s. Default 0. */
  readonly keepPauseShare?: number;
}

export type PauseSettings = Required<Omit<PauseOptions, 'thresholdDb'>> & Pick<PauseOptions, 'thresholdDb'>;

export const DEFAULT_THRESHOLD_DB = -50;

const checkWait = (what: string, seconds: number): number => checkRange(what, seconds, 0, 600, 'seconds');

export function pauseSettings(options: PauseOptions): PauseSettings {
  const { thresholdDb, minSilenceSeconds = 0.5, marginBeforeSeconds = 0.1, marginAfterSeconds = 0.1 } = options;
  if (thresholdDb !== 'auto') checkRange('the noise threshold', thresholdDb ?? DEFAULT_THRESHOLD_DB, -200, 0, 'dB');
  return {
    thresholdDb: thresholdDb ?? undefined,
    minSoundSeconds: checkWait('the shortest sound', options.minSoundSeconds ?? 0),
    minSilenceSeconds: checkWait('the shortest silence', minSilenceSeconds),
    marginBeforeSeconds: checkWait('the margin before sound', marginBeforeSeconds),
    marginAfterSeconds: checkWait('the margin after sound', marginAfterSeconds),
    keepPauseShare: checkRange('the share of a pause to keep', options.keepPauseShare ?? 0, 0, 1, '(0.25 is 25%)'),
  };
}

export function widenMargins<Settings extends PauseSettings>(settings: Settings, seconds: number): Settings {
  return {
    ...settings,
    marginBeforeSeconds: settings.marginBeforeSeconds + seconds,
    marginAfterSeconds: settings.marginAfterSeconds + seconds,
  };
}

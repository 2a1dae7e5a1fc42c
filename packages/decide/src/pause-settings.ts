import { type Filled, type OptionsOf, readOptions } from './rules.js';
import { PAUSES } from './settings.js';

export type PauseOptions = OptionsOf<typeof PAUSES>;
export type PauseSettings = Filled<typeof PAUSES>;

export const DEFAULT_THRESHOLD_DB = -50;

export const pauseSettings = (options: PauseOptions): PauseSettings => readOptions(PAUSES, options);

export function widenMargins<Settings extends PauseSettings>(settings: Settings, seconds: number): Settings {
  return {
    ...settings,
    marginBeforeSeconds: settings.marginBeforeSeconds + seconds,
    marginAfterSeconds: settings.marginAfterSeconds + seconds,
  };
}

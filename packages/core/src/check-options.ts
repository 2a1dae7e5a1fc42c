import { containerFor } from './plan/containers.js';
import { checkEdits } from './plan/edits.js';
import { parseEncoderArgs } from './plan/encoder-args.js';
import { detectionSettings, type RemoveOptions } from './plan/options.js';

/** Throws what `removeSilence` would for cutting options or an output name that suit no input. Touches no file. */
export function checkRemoveOptions(options: Partial<RemoveOptions>): void {
  detectionSettings(options);
  checkEdits(options);
  parseEncoderArgs(options.encoderArgs ?? []);
  if (typeof options.output === 'string') containerFor(options.output);
}

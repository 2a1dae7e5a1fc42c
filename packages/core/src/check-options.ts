import { outputContainer } from './plan/containers.js';
import { detectionSettings } from './plan/detection-settings.js';
import { checkEdits } from './plan/edits.js';
import { parseEncoderArgs } from './plan/encoder-args.js';
import { checkLoudness } from './plan/loudness.js';
import { checkTypes } from './plan/option-types.js';
import type { RemoveOptions } from './plan/options.js';

/** Throws what `removeSilence` would for cutting options or an output name that suit no input. Touches no file. */
export function checkRemoveOptions(options: Partial<RemoveOptions>): void {
  checkTypes(options);
  detectionSettings(options);
  checkEdits(options);
  checkLoudness(options.loudnessLufs);
  parseEncoderArgs(options.encoderArgs ?? []);
  outputContainer(options);
}

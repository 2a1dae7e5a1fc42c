import { type Rules, readOptions, refuse, show, unknownKeys } from '@hushcut/decide/internal';
import { outputContainer, parseEncoderArgs } from '@hushcut/ffmpeg/internal';
import { isRecord } from '@hushcut/timeline/internal';
import { detectionSettings } from './detection-settings.js';
import { REMOVE_OPTIONS, type RemoveOptions } from './options.js';

function normalised<Options extends Partial<RemoveOptions>>(options: Options, table: Rules): Options {
  if (!isRecord(options)) refuse(`the options must be an object, such as { input, output }, not ${show(options)}.`);
  return { ...options, ...readOptions(table, options) };
}

/** Gives the options normalised, with their defaults. It refuses missing or wrong values, and warns of unknown keys. */
export function checkCall<Options extends Partial<RemoveOptions>>(given: Options, table: Rules): Options {
  const options = normalised(given, table);
  // One object often serves both functions, so neither warns of the other's options.
  for (const { key, hint } of unknownKeys(REMOVE_OPTIONS, given)) {
    const text = `the option ${key} is unknown, and is ignored.${hint ? ` ${hint}` : ''}`;
    if (options.onMessage) options.onMessage({ level: 'warning', text });
    else process.emitWarning(text, 'HushcutWarning');
  }
  for (const name of ['input', 'output'] as const) {
    if (table[name] && !options[name]) refuse(`no ${name} was given.\nSet ${name} to ${table[name].expected}.`);
  }
  return options;
}

/** Throws what `removeSilence` would for cutting options or an output name that suit no input. Touches no file. */
export function checkRemoveOptions(given: Partial<RemoveOptions>): void {
  const options = normalised(given, REMOVE_OPTIONS);
  detectionSettings(options);
  parseEncoderArgs(options.encoderArgs ?? []);
  outputContainer(options);
}

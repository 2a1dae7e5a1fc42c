import { HushcutError, refuse } from '@hushcut/error';
import { ReadError } from '@hushcut/timeline';
import { checkSize, decodeText, isRecord, parseJson5 } from '@hushcut/timeline/internal';
import { givenOptions, show, unknownKeys } from './rules.js';
import { MOTION, PAUSES, PUBLISHING, SETTINGS, type Settings, usesMotion, usesVoice, VOICE } from './settings.js';

const VERSION = 1;
const MAX_MIB = 8;

/** Checks settings that were stored or sent. Unlike a program's options, they may hold no other key. */
export function checkSettings(data: object): Settings {
  const unknown = unknownKeys(SETTINGS, data);
  if (unknown.length === 0) return givenOptions(SETTINGS, data);
  const causes = unknown.map(({ key, hint = 'Leave it out.' }) => `there is no setting ${key}. ${hint}`);
  refuse(causes.join('\n'));
}

function readSettings(content: string | Uint8Array): Settings {
  checkSize(content, MAX_MIB, 'settings');
  const data = parseJson5(decodeText(content).text, 'INVALID_OPTION').value;
  const example = `{ "version": ${VERSION}, "voice": true, "minSilenceSeconds": 1 }`;
  if (!isRecord(data)) refuse(`these are no settings.\nThey look like ${example}.`);
  const { version, ...settings } = data;
  if (Number.isInteger(version) && (version as number) > VERSION) {
    const cause = `the settings have format version ${version}, and this hushcut reads version ${VERSION}`;
    throw new HushcutError('SETTINGS_TOO_NEW', `${cause}.\nUpdate hushcut.`);
  }
  if (version !== VERSION) {
    const cause = version === undefined ? 'the settings have no version' : `the settings' version is ${show(version)}`;
    refuse(`${cause}.\nBegin them as in ${example}.`);
  }
  return checkSettings(settings);
}

/** Reads the bytes or the text of a settings file. Errors begin with its `name`. */
export function parseSettings(content: string | Uint8Array, name = 'settings'): Settings {
  try {
    return readSettings(content);
  } catch (cause) {
    if (!(cause instanceof ReadError || cause instanceof HushcutError)) throw cause;
    throw new HushcutError(cause.code, `${name}: ${cause.message}`, { cause });
  }
}

/** The text of a settings file. */
export function formatSettings(settings: Settings): string {
  return `${JSON.stringify({ version: VERSION, ...givenOptions(SETTINGS, settings) }, null, 2)}\n`;
}

const DETECTING = Object.keys({ ...PAUSES, ...VOICE, ...MOTION });

/** `given` takes the place of the same settings in `saved`, and of those that would undo it. */
export function overrule(saved: Settings, given: Settings): Settings {
  const displaced = [
    given.thresholdDb !== undefined && Object.keys(VOICE),
    usesVoice(given) && ['thresholdDb', 'voice'],
    given.voice && ['voiceOnly'],
    usesMotion(given) && ['motion'],
    given.cutList && DETECTING,
    DETECTING.some((name) => name in given) && ['cutList'],
    (given.exactCopy || given.copyAudio) && ['reencode'],
  ].flatMap((names) => names || []);
  return { ...Object.fromEntries(Object.entries(saved).filter(([name]) => !displaced.includes(name))), ...given };
}

/** Every setting by name, with `null` for one that is absent, so that in JSON too they replace all earlier ones. */
export function spelledOut(settings: Settings): Settings {
  return { ...Object.fromEntries(Object.keys(SETTINGS).map((name) => [name, null])), ...settings };
}

/** The page would render without these. `name` is that of their file. */
export function refusePublishing(settings: Settings, name = 'settings'): void {
  const [key] = Object.keys(givenOptions(PUBLISHING, settings));
  if (key) refuse(`${name}: the page cannot apply ${key}.\nLeave it out here, and add --${key} to the page's command.`);
}

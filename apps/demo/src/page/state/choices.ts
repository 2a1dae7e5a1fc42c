import type { Settings } from '@hushcut/decide';
import {
  type FilledSettings,
  givenOptions,
  MOTION,
  readOptions,
  SETTINGS,
  usesMotion,
  usesVoice,
  VOICE,
} from '@hushcut/decide/internal';
import { mapValues } from 'es-toolkit';
import { type Bookends, isMix, type Recording } from '../../api.js';
import { typedName } from '../format.js';
import { useStored } from './stored.js';
import { type PageChoices, type StoredChoices, USUAL_CHOICES, upgradeChoices } from './stored-choices.js';

/** The edits are not among them: they have a history, and are saved with the recording. */
export interface Choices
  extends Omit<FilledSettings, 'keep' | 'cut' | 'cutList' | 'invert' | 'chapters' | 'encoderArgs'>,
    PageChoices {}

const VIDEO_EXTENSIONS = ['mp4', 'mov', 'mkv', 'webm'];
const SOUND_EXTENSIONS = ['mp3', 'm4a', 'opus', 'flac', 'wav'];

/** What a recording can be saved as, besides its own kind. */
export function otherExtensions({ width, extension }: Recording): string[] {
  return [...(width ? VIDEO_EXTENSIONS : []), ...SOUND_EXTENSIONS].filter((each) => each !== extension);
}

/** The change that flags or a file make to the choices, which also switches off what would undo it. */
export function choicesOf(settings: Settings): Partial<StoredChoices> {
  const { keep, cut, cutList, invert, chapters, encoderArgs, ...given } = settings;
  return {
    ...(given.thresholdDb !== undefined && { voice: false }),
    ...(usesMotion(given) && { motionArea: null }),
    ...given,
    ...(usesVoice(given) && { voice: true, voiceOnly: Boolean(given.voiceOnly) }),
    ...(usesMotion(given) && { motion: true }),
    ...(encoderArgs !== undefined && { encoderOptions: encoderArgs?.join(' ') ?? '' }),
  };
}

/** The settings that are in force, for the library or a file. */
export function settingsOf(choices: Choices): Settings {
  const idle = [
    ...(choices.voice ? ['thresholdDb'] : Object.keys(VOICE)),
    ...(choices.motion ? [] : Object.keys(MOTION)),
  ];
  const inForce = Object.entries(choices).filter(([name, value]) => value !== false && !idle.includes(name));
  return givenOptions(SETTINGS, { ...Object.fromEntries(inForce), encoderArgs: choices.encoderOptions.match(/\S+/g) });
}

/** JSON would drop `undefined`, and so bring an earlier value back. */
const storable = (change: object): Partial<StoredChoices> => mapValues(change, (value) => value ?? null);

/**
 * The user's settings, less whatever does not apply to this recording. Flags win over stored settings, but do not
 * replace them. Tracks are chosen for each recording, lest a choice for one silence a guest in the next.
 */
export function useChoices(recording: Recording, { intro, outro }: Bookends) {
  const { id, fingerprint, start: { struck, hurry, marking, ...start } = {} } = recording;
  const [usual, setUsual] = useStored('localStorage', 'choices', USUAL_CHOICES, upgradeChoices);
  const [own, setOwn] = useStored<{ tracks?: Settings['audioTracks'] }>('localStorage', `tracks:${fingerprint}`, {});
  const [given, setGiven] = useStored<Partial<StoredChoices>>('sessionStorage', `flags:${id}`, choicesOf(start));
  const ownTracks = own.tracks && { audioTracks: own.tracks === 'all' ? undefined : own.tracks };
  const all = { ...usual, ...ownTracks, ...given };
  const settings = readOptions(SETTINGS, all);
  const { audioTracks } = settings;
  const hasTracks = audioTracks === 'all' || audioTracks?.every((track) => recording.audioTracks[track]);

  function choose(change: Partial<Choices>): void {
    const hasChosenTracks = 'audioTracks' in change;
    setGiven(storable(change));
    setUsual(storable(hasChosenTracks ? { ...change, audioTracks: undefined } : change));
    if (hasChosenTracks) setOwn({ tracks: change.audioTracks ?? 'all' });
  }
  // Leaving out the picture is chosen for each video anew.
  const extension =
    given.extension ?? (recording.width && SOUND_EXTENSIONS.includes(all.extension) ? '' : all.extension);
  const choices: Choices = {
    ...settings,
    // Never a stored path, which the server would not open.
    intro: intro ? typedName(intro) : undefined,
    outro: outro ? typedName(outro) : undefined,
    audioTracks: hasTracks && !isMix(recording) ? audioTracks : undefined,
    motion: settings.motion && Boolean(recording.width),
    extension: otherExtensions(recording).includes(extension) ? extension : '',
    captions: all.captions,
    encoderOptions: all.encoderOptions,
  };
  return {
    choices,
    settings: settingsOf(choices),
    choose,
    /** The same for this recording and this tab alone, as flags do. */
    chooseForNow: setGiven,
    /** What ties a control to one of the choices. */
    field: <Name extends keyof Choices>(name: Name) => ({
      value: choices[name],
      onChange: (value: Choices[Name]) => choose({ [name]: value }),
    }),
  };
}

import { inspect } from 'node:util';
import { checkEdits, refuse } from '@hushcut/decide/internal';
import { hasMethods, isMediaInput } from '@hushcut/ffmpeg/internal';
import leven from 'leven';
import { detectionSettings } from './detection-settings.js';
import { outputContainer } from './formats/containers.js';
import { parseEncoderArgs } from './formats/encoder-args.js';
import type { DetectOptions, RemoveOptions } from './options.js';
import { isJoinedInput, isMixedInput } from './several.js';

interface OptionType {
  /** Completes "… must be". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  /** What people call it who know the command's flags, or other tools. */
  readonly synonyms?: readonly string[];
}

const type = (expected: string, accepts: OptionType['accepts']): OptionType => ({ expected, accepts });
const isNumber = (value: unknown): boolean => typeof value === 'number';
const isString = (value: unknown): boolean => typeof value === 'string';
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isListOf = (value: unknown, accepts: OptionType['accepts']): boolean =>
  Array.isArray(value) && value.every(accepts);
const alias = (option: OptionType, ...synonyms: string[]): OptionType => ({ ...option, synonyms });
/** For options that `condition && value` may switch off. */
const orFalse = ({ expected, accepts }: OptionType): OptionType =>
  type(expected, (value) => value === false || accepts(value));

const NUMBER = type('a number', isNumber);
const STRING = type('a string', isString);
const FLAG = type('true or false', (value) => typeof value === 'boolean' || value === 0 || value === 1);
const FUNCTION = type('a function', (value) => typeof value === 'function');
const SPANS = type('an array of { start, end } in seconds', (value) =>
  isListOf(value, (span) => isObject(span) && isNumber(span.start) && isNumber(span.end)),
);
const INPUT = type(
  'a path, a URL, a Buffer or a readable stream',
  (value) => isMediaInput(value) || isJoinedInput(value) || isMixedInput(value),
);
const OUTPUT = type(
  'a path, a file: URL or a writable stream',
  (value) =>
    isString(value) ||
    value instanceof URL ||
    hasMethods(value, 'on', 'write', 'end') ||
    hasMethods(value, 'getWriter'),
);
const THRESHOLD = type("a number or 'auto'", (value) => isNumber(value) || value === 'auto');
const TRACKS = type("an array of numbers or 'all'", (value) => value === 'all' || isListOf(value, isNumber));
const ARGS = type('an array of strings', (value) => isListOf(value, (arg) => isString(arg) || isNumber(arg)));
const SIGNAL = type('an AbortSignal', (value) => hasMethods(value, 'throwIfAborted', 'addEventListener'));

const DETECT_TYPES = {
  input: alias(INPUT, 'in', 'source', 'src', 'file', 'path', 'inputFile', 'inputPath'),
  rawAudio: alias(orFalse(type('{ sampleRate, channels }', isObject)), 'raw', 'sampleRate', 'channels'),
  thresholdDb: alias(THRESHOLD, 'noise', 'noiseThreshold', 'silenceThreshold'),
  minSilenceSeconds: alias(NUMBER, 'duration', 'minDuration', 'silenceDuration', 'minSilenceDuration', 'minPause'),
  detector: alias(FUNCTION, 'detect'),
  voice: alias(FLAG, 'vad', 'speech'),
  voiceThreshold: NUMBER,
  voiceOnly: FLAG,
  motion: FLAG,
  motionThreshold: NUMBER,
  motionArea: type('{ x, y, width, height }', isObject),
  minSoundSeconds: NUMBER,
  marginBeforeSeconds: alias(NUMBER, 'margin', 'padding'),
  marginAfterSeconds: NUMBER,
  keepPauseShare: alias(NUMBER, 'keepPause'),
  audioTracks: alias(TRACKS, 'audioStream', 'mergeAudio', 'tracks'),
  cutList: alias(orFalse(type('a cut list', isObject)), 'cuts'),
  keep: SPANS,
  cut: SPANS,
  silentSpeed: alias(NUMBER, 'speed'),
  invert: FLAG,
  transcript: alias(type('a transcript, as readTranscript gives it', isObject), 'words', 'fillers'),
  timeoutSeconds: NUMBER,
  signal: alias(SIGNAL, 'abortSignal'),
  onMessage: alias(FUNCTION, 'onLog', 'onWarning'),
  onProgress: FUNCTION,
  onLevels: orFalse(FUNCTION),
} satisfies Record<keyof DetectOptions, OptionType>;

const REMOVE_TYPES = {
  ...DETECT_TYPES,
  output: alias(OUTPUT, 'out', 'dest', 'destination', 'outputFile', 'outputPath'),
  format: alias(STRING, 'container', 'outputFormat'),
  overwrite: alias(FLAG, 'force'),
  damagedOutput: orFalse(STRING),
  reencode: FLAG,
  exactCopy: FLAG,
  copyAudio: FLAG,
  loudnessLufs: alias(NUMBER, 'loudness', 'normalize'),
  hwaccel: orFalse(STRING),
  encoderArgs: alias(ARGS, 'args', 'ffmpegArgs', 'encoderOptions', 'outputOptions'),
  transform: orFalse(FUNCTION),
} satisfies Record<keyof RemoveOptions, OptionType>;

const SPELLINGS = Object.entries(REMOVE_TYPES).flatMap(([name, { synonyms = [] }]) =>
  [name, ...synonyms].map((spelling) => [spelling, name] as const),
);

const plain = (name: string): string => name.toLowerCase().replace(/[-_]|(seconds|secs?|ms|db)$/g, '');

/** The option that `given` most likely means, whatever its case and unit. */
function nearestName(given: string): string | undefined {
  const wanted = plain(given.slice(0, 64));
  return SPELLINGS.map(([spelling, name]) => ({ name, distance: leven(wanted, plain(spelling)) }))
    .filter(({ distance }) => distance <= wanted.length / 3)
    .sort((a, b) => a.distance - b.distance)[0]?.name;
}

function show(value: unknown): string {
  return inspect(value, { depth: isObject(value) ? -1 : 1, maxArrayLength: 4, maxStringLength: 40, breakLength: 200 });
}

/** `null` counts as absent. Ranges are checked where the values are read. */
function checkTypes(options: unknown, types: Record<string, OptionType> = REMOVE_TYPES): void {
  if (!isObject(options)) refuse(`the options must be an object, such as { input, output }, not ${show(options)}.`);
  for (const [name, { expected, accepts }] of Object.entries(types)) {
    const value = options[name] ?? undefined;
    if (value !== undefined && !accepts(value)) refuse(`${name} must be ${expected}, not ${show(value)}.`);
  }
}

function checkCall(options: Partial<RemoveOptions>, types: Record<string, OptionType>): void {
  checkTypes(options, types);
  // One object often serves both functions, so neither warns of the other's options.
  for (const key of Object.keys(options).filter((name) => !Object.hasOwn(REMOVE_TYPES, name))) {
    const meant = nearestName(key);
    const text = `the option ${show(key)} is unknown, and is ignored.${meant ? ` Did you mean ${meant}?` : ''}`;
    if (options.onMessage) options.onMessage({ level: 'warning', text });
    else process.emitWarning(text, 'HushcutWarning');
  }
  for (const name of ['input', 'output'] as const) {
    if (types[name] && !options[name]) refuse(`no ${name} was given.\nSet ${name} to ${types[name].expected}.`);
  }
}

/** Refuses a missing input and wrong types, and warns of unknown keys. */
export function checkDetectCall(options: DetectOptions): void {
  checkCall(options, DETECT_TYPES);
}

/** The same, and refuses a missing output. */
export function checkRemoveCall(options: RemoveOptions): void {
  checkCall(options, REMOVE_TYPES);
}

/** Throws what `removeSilence` would for cutting options or an output name that suit no input. Touches no file. */
export function checkRemoveOptions(options: Partial<RemoveOptions>): void {
  checkTypes(options);
  detectionSettings(options);
  checkEdits(options);
  const { loudnessLufs: lufs } = options;
  if (typeof lufs === 'number' && !(lufs >= -60 && lufs <= -5)) {
    refuse(`the loudness must be from -60 to -5 LUFS, such as -16, not ${lufs}.`);
  }
  parseEncoderArgs(options.encoderArgs ?? []);
  outputContainer(options);
}

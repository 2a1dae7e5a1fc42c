import type { Duplex, Writable } from 'node:stream';
import {
  callback,
  type DetectResult,
  EDITS_AND_WORDS,
  FLAG,
  instance,
  type OptionsOf,
  PUBLISHING,
  type Rule,
  rule,
  WRITING,
} from '@hushcut/decide/internal';
import type { MediaInput, Message } from '@hushcut/ffmpeg';
import { hasMethods, isMediaInput, type RawAudio, type StreamFormat } from '@hushcut/ffmpeg/internal';
import { isRecord } from '@hushcut/timeline/internal';
import type { Download } from '@hushcut/transcribe';
import type { Transcript, Word } from '@hushcut/words';
import { DETECTION } from './detection-settings.js';
import { isJoinedInput, isMixedInput, type JoinedInput, type MixedInput } from './several.js';

/** How far a job has come. */
export interface Progress {
  /** How much of the input its last pass has done. */
  readonly processedSeconds: number;
  /** These three are absent when the input does not say how long it is. */
  readonly durationSeconds?: number;
  /** Of the whole job, over all its passes. */
  readonly percent?: number;
  /** Also absent until the pace of the last pass is known. */
  readonly etaSeconds?: number;
  /** During a pass before the last, how far that one has come. */
  readonly firstPass?: Omit<Progress, 'firstPass'>;
  /** While a model is fetched, before the first pass. */
  readonly download?: Download;
}

/** How hushcut writes its own transcript. */
export interface Transcribing {
  /** `tiny`, `base`, `small`, `medium`, `turbo` or `large`, which is downloaded at first use; or a ggml file. Default `small`. */
  readonly model?: string;
  /** A code such as `de`. Default: it is found. */
  readonly language?: string;
  /** Gets each word as it is heard, about half a minute's worth at a time, and with no speaker yet. */
  readonly onWord?: (word: Word) => void;
  /** Marks the words to cut, as `markFillers` does. */
  readonly mark?: (transcript: Transcript) => Transcript | Promise<Transcript>;
}

/** A small file that is made from the result, such as captions. It takes its name with the output, or not at all. */
export interface Sidecar {
  readonly path: string;
  content(result: DetectResult): string | Uint8Array | Promise<string | Uint8Array>;
}

type Input = MediaInput | JoinedInput | MixedInput;
type Output = string | URL | Writable | WritableStream<Uint8Array>;

const isString = (value: unknown): boolean => typeof value === 'string';
const isWithin = (value: unknown, min: number, max: number): boolean =>
  typeof value === 'number' && value >= min && value <= max;

const INPUT: Rule<Input> = instance(
  'a path, a URL, a Buffer or a readable stream',
  (value) => isMediaInput(value) || isJoinedInput(value) || isMixedInput(value),
);
const OUTPUT: Rule<Output> = instance(
  'a path, a file: URL or a writable stream',
  (value) =>
    isString(value) ||
    value instanceof URL ||
    hasMethods(value, 'on', 'write', 'end') ||
    hasMethods(value, 'getWriter'),
);
const RAW_AUDIO: Rule<RawAudio> = instance(
  '{ sampleRate, channels }, with a sample rate from 1000 to 768000 Hz and a channel count from 1 to 64',
  (value) => isRecord(value) && isWithin(value.sampleRate, 1000, 768_000) && isWithin(value.channels, 1, 64),
);
const SIDECARS: Rule<readonly Sidecar[]> = instance(
  'an array of { path, content }',
  (value) => Array.isArray(value) && value.every((each) => hasMethods(each, 'content') && isString(each.path)),
);
const TRANSCRIBING: Rule<Transcribing> = instance(
  '{ model, language, mark }, any of which may be left out',
  (value) => isRecord(value) && [value.model ?? '', value.language ?? ''].every(isString),
);
const SIGNAL: Rule<AbortSignal> = instance('an AbortSignal', (value) =>
  hasMethods(value, 'throwIfAborted', 'addEventListener'),
);

/** The settings that move cuts, and what only a program can give. */
export const DETECT_OPTIONS = {
  input: rule(INPUT, { synonyms: ['in', 'source', 'src', 'file', 'path', 'inputFile', 'inputPath'] }),
  /** Says that the input is headerless s16le. */
  rawAudio: rule(RAW_AUDIO, { mayBeFalse: true, synonyms: ['raw', 'sampleRate', 'channels'] }),
  ...DETECTION,
  ...EDITS_AND_WORDS,
  ...PUBLISHING,
  /** Make the transcript, unless one is given. The input must be one that can be read twice. */
  transcribe: rule(TRANSCRIBING, { mayBeFalse: true }),
  threads: WRITING.threads,
  sidecars: SIDECARS,
  /** Other files that were read, such as a transcript. No output replaces them. */
  documents: instance<readonly string[]>('an array of paths', (value) => Array.isArray(value) && value.every(isString)),
  /** Allow replacing an existing file. The input is never replaced. */
  overwrite: rule(FLAG, { synonyms: ['force'] }),
  /** Give up after this long, with `TIMEOUT`. Default: never. */
  timeoutSeconds: instance<number>('a number', (value) => typeof value === 'number'),
  /** Stops the job, and every process of it. */
  signal: rule(SIGNAL, { synonyms: ['abortSignal'] }),
  /** Gets warnings and the log. */
  onMessage: rule(callback<(message: Message) => void>(), { synonyms: ['onLog', 'onWarning'] }),
  onProgress: callback<(progress: Progress) => void>(),
};

export const REMOVE_OPTIONS = {
  ...DETECT_OPTIONS,
  ...WRITING,
  output: rule(OUTPUT, { synonyms: ['out', 'dest', 'destination', 'outputFile', 'outputPath'] }),
  /** What a stream gets. Default `nut`, which is raw. With a file, it must agree with the extension. */
  format: rule(instance<StreamFormat>('a string', isString), { synonyms: ['container', 'outputFormat'] }),
  /** If the input is damaged, what could be read replaces this file, and `output` is left alone. Same folder. */
  damagedOutput: rule(instance<string>('a string', isString), { mayBeFalse: true }),
  /**
   * Makes an object stream that gets the NUT header and the kept packets on their way to the last ffmpeg: sound as PCM,
   * video as it is. It is called again if the job starts over on another route.
   */
  transform: rule(callback<() => Duplex>(), { mayBeFalse: true }),
};

export interface DetectOptions extends OptionsOf<typeof DETECT_OPTIONS> {
  /** A path, a URL, a Buffer, or a Node or web stream of a format that needs no seeking. Or several files. */
  readonly input: Input;
}

export interface RemoveOptions extends OptionsOf<typeof REMOVE_OPTIONS> {
  readonly input: Input;
  /** A file, encoded by its extension, or a Node or web stream, which gets `format` and is ended on success. */
  readonly output: Output;
}

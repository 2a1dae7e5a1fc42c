import { refuse } from '@hushcut/decide/internal';
import type { MediaInput, Message } from '@hushcut/ffmpeg';
import type { Clock } from '@hushcut/timeline';
import type { BestFormats } from './best-format.js';
import type { DetectOptions, Progress, RemoveOptions } from './options.js';
import { checkEventFiles, type EventFile, isMixedInput, type JoinedInput, type MixedInput } from './several.js';

/** What every verb comes down to. */
export interface Job extends Omit<MixedInput, 'mix'> {
  /** `mix` gives one result of several recordings, and `together` one for each, with the same cuts. */
  readonly arrangement: 'alone' | 'mix' | 'together';
  readonly recordings: readonly NamedRecording[];
  /** One for each result, or none. */
  readonly outputs: readonly RemoveOptions['output'][];
  readonly options: Omit<RemoveOptions, 'input' | 'output'>;
  /** What an earlier attempt has found. */
  readonly bestFormats?: BestFormats;
  /** What aligning has found, by the recordings' names. A job that has this adds to it, and finds nothing twice. */
  readonly clocks?: Map<string, readonly { readonly clock: Clock; readonly levels: Float32Array }[]>;
}

/** One file or stream, or the parts of a recording. What is told of it goes to its own listeners. */
export interface NamedRecording extends Pick<DetectOptions, 'onMessage' | 'onProgress'> {
  readonly input: MediaInput | JoinedInput;
  readonly offsetSeconds?: number;
}

export interface TogetherFile extends EventFile {
  readonly input: string;
  readonly output: string;
}

type OfOneFile = 'input' | 'output' | 'format' | 'rawAudio' | 'damagedOutput' | 'copyAudio' | 'onLevels';

/** The times of `cutList`, `keep`, `cut` and `transcript` are on the first file's clock. */
export interface TogetherOptions extends Omit<RemoveOptions, OfOneFile | 'onProgress' | 'onMessage'> {
  readonly files: readonly TogetherFile[];
  /** Find from the sound when each file began, up to ten minutes apart, and correct a sound file's drift and dropouts. */
  readonly align?: boolean;
  /** Each file has its own: all are measured, and then written one after another. */
  readonly onProgress?: (progress: Progress & { readonly fileIndex: number }) => void;
  /** A message that is about all the files has no `fileIndex`. */
  readonly onMessage?: (message: Message & { readonly fileIndex?: number }) => void;
}

/** The job of one result. */
export function jobOf({ input, ...options }: DetectOptions, outputs: Job['outputs'] = []): Job {
  const { onMessage, onProgress } = options;
  if (!isMixedInput(input))
    return { arrangement: 'alone', recordings: [{ input, onMessage, onProgress }], outputs, options };
  const { mix, ...placing } = input;
  checkEventFiles(mix);
  if (options.rawAudio) refuse('headerless PCM cannot be mixed.\nSave it as WAV first.');
  const recordings = mix.map((file) => ({ ...file, onMessage, onProgress }));
  return { ...placing, arrangement: 'mix', recordings, outputs, options };
}

export function checkTogetherFiles(files: readonly TogetherFile[]): void {
  if (!Array.isArray(files) || !files.every((file) => typeof file?.output === 'string')) {
    refuse('files must be an array of { input, output }, each of them a path.');
  }
  checkEventFiles(files);
}

export function togetherJobOf({ files, align, onProgress, ...options }: TogetherOptions): Job {
  const recordings = files.map(
    ({ input, offsetSeconds }, fileIndex): NamedRecording => ({
      input,
      offsetSeconds,
      onProgress: (progress) => onProgress?.({ ...progress, fileIndex }),
      onMessage: (message) => options.onMessage?.({ ...message, fileIndex }),
    }),
  );
  return { arrangement: 'together', align, recordings, outputs: files.map(({ output }) => output), options };
}

import { refuse } from '@hushcut/decide/internal';

/** An input made of the parts of one recording, in order. */
export interface JoinedInput {
  /** Their paths. */
  readonly join: readonly string[];
}

export function isJoinedInput(value: unknown): value is JoinedInput {
  const paths = (value as Partial<JoinedInput> | undefined)?.join;
  return Array.isArray(paths) && paths.every((path) => typeof path === 'string' && path !== '');
}

/** One of several recordings of an event. */
export interface EventFile {
  /** A path, a URL that states its length, or the parts of the recording. */
  readonly input: string | JoinedInput;
  /** How much later than the first file this one began; negative if earlier. Default: found by `align`, or else 0. */
  readonly offsetSeconds?: number;
}

/**
 * An input made of several recordings of one event: the picture of the first video, and the sound files mixed. Its
 * clock is that video's, on which what began earlier has times under zero. With no video, it starts when the earliest file began.
 */
export interface MixedInput {
  readonly mix: readonly EventFile[];
  /** Find from the sound when each file began, up to ten minutes apart, and correct drift and dropouts. */
  readonly align?: boolean;
  /** Some of the files are the parts of one recording. With `align`, that is found even without this. */
  readonly hasParts?: boolean;
  /** Mix all of the videos' sound too. Default: only what no sound file has. */
  readonly videoSound?: boolean;
}

const MAX_FILES = 32;
const MAX_OFFSET_SECONDS = 86_400;

export const isMixedInput = (input: unknown): input is MixedInput =>
  typeof input === 'object' && input !== null && 'mix' in input;

export function checkEventFiles(files: readonly EventFile[]): void {
  if (!Array.isArray(files) || !files.every((file) => typeof file?.input === 'string' || isJoinedInput(file?.input))) {
    refuse('the files must be an array of { input }, each with a path.');
  }
  if (files.length < 1 || files.length > MAX_FILES) {
    refuse(`from 1 to ${MAX_FILES} files can be cut together, not ${files.length}.\nName the files of one event.`);
  }
  for (const { input, offsetSeconds = 0 } of files) {
    if (typeof offsetSeconds === 'number' && Math.abs(offsetSeconds) <= MAX_OFFSET_SECONDS) continue;
    refuse(
      `the offset of ${isJoinedInput(input) ? input.join[0] : input} must be a number of seconds, of a day at most, not ${offsetSeconds}.`,
    );
  }
}

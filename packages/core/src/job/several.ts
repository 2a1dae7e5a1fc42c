import type { Clock, Jump } from '@hushcut/timeline';
import { refuse } from './refuse.js';

/** An input made of the parts of one recording, in order. */
export interface JoinedInput {
  /** Their paths. */
  readonly join: readonly string[];
}

export function isJoinedInput(value: unknown): value is JoinedInput {
  const paths = (value as Partial<JoinedInput> | undefined)?.join;
  return Array.isArray(paths) && paths.every((path) => typeof path === 'string' && path !== '');
}

/** A part, as it lies in a joined recording. */
export interface PlacedPart {
  readonly input: string;
  /**
   * Where the part's own time zero lies on the cut list's clock. That is a few frames off the end of the part before
   * if it opens with priming, or if its picture and sound were not split at one instant.
   */
  readonly startSeconds: number;
  /** Where the next part takes over. Its last frame is held until then. */
  readonly endSeconds: number;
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
  readonly join?: boolean;
  /** Mix all of the videos' sound too. Default: only what no sound file has. */
  readonly videoSound?: boolean;
}

/** How one of several files lay in time. */
export interface Placement {
  /** How much later than the first file this one began, as given or as found. */
  readonly offsetSeconds: number;
  /** The drift that was corrected: how much longer its sound was made from start to end, or shorter if negative. */
  readonly driftSeconds: number;
  /** The dropouts that were corrected. Sound that it missed became silence, and what the picture missed was left out. */
  readonly gaps: readonly Jump[];
}

/** A file, as it lies in a mixed recording. */
export interface PlacedFile extends Placement {
  readonly input: string;
  /** The parts of one recording share this number. */
  readonly recording?: number;
  /** From its own time to the cut list's. */
  readonly clock: Clock;
  /** Whether its sound is in the mix. */
  readonly isMixed: boolean;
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
    refuse(`the offset of ${isJoinedInput(input) ? input.join[0] : input} must be a number of seconds, of a day at most, not ${offsetSeconds}.`);
  }
}

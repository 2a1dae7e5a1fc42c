import { resolve } from 'node:path';
import type { Message } from '@hushcut/ffmpeg';
import type { Progress, RemoveOptions } from './options.js';
import { refuse } from './refuse.js';

export interface TogetherFile {
  /** A path, or a URL that states its length. */
  readonly input: string;
  readonly output: string;
  /** How much later than the first file this one began; negative if earlier. Default: found by `align`, or else 0. */
  readonly offsetSeconds?: number;
}

type OfOneFile = 'input' | 'output' | 'format' | 'rawAudio' | 'damagedOutput' | 'copyAudio' | 'onLevels';

/** The times of `cutList`, `keep` and `cut` are on the first file's clock. */
export interface TogetherOptions extends Omit<RemoveOptions, OfOneFile | 'onProgress' | 'onMessage'> {
  readonly files: readonly TogetherFile[];
  /** Find from the sound when each file began, up to ten minutes apart. */
  readonly align?: boolean;
  /** Each file has its own: all are measured, and then written one after another. */
  readonly onProgress?: (progress: Progress & { readonly fileIndex: number }) => void;
  /** A message that is about all the files has no `fileIndex`. */
  readonly onMessage?: (message: Message & { readonly fileIndex?: number }) => void;
}

const MAX_FILES = 32;
const MAX_OFFSET_SECONDS = 86_400;

export function checkTogetherFiles(files: readonly TogetherFile[]): void {
  if (
    !Array.isArray(files) ||
    !files.every((file) => typeof file?.input === 'string' && typeof file.output === 'string')
  ) {
    refuse('files must be an array of { input, output }, each of them a path.');
  }
  if (files.length < 1 || files.length > MAX_FILES) {
    refuse(`from 1 to ${MAX_FILES} files can be cut together, not ${files.length}.\nName the files of one event.`);
  }
  // Some disks do not tell case apart.
  const outputs = files.map(({ output }) => resolve(output).normalize('NFC').toLowerCase());
  for (const [index, { input, output, offsetSeconds = 0 }] of files.entries()) {
    if (outputs.indexOf(outputs[index] as string) < index)
      refuse(`two files have the output ${output}.\nName another.`);
    if (typeof offsetSeconds === 'number' && Math.abs(offsetSeconds) <= MAX_OFFSET_SECONDS) continue;
    refuse(`the offset of ${input} must be a number of seconds, of a day at most, not ${offsetSeconds}.`);
  }
}

import { resolve } from 'node:path';
import { refuse } from '@hushcut/decide/internal';
import type { Message } from '@hushcut/ffmpeg';
import type { Progress, RemoveOptions } from './options.js';
import { checkEventFiles, type EventFile } from './several.js';

export interface TogetherFile extends EventFile {
  readonly output: string;
}

type OfOneFile = 'input' | 'output' | 'format' | 'rawAudio' | 'damagedOutput' | 'copyAudio' | 'onLevels';

/** The times of `cutList`, `keep` and `cut` are on the first file's clock. */
export interface TogetherOptions extends Omit<RemoveOptions, OfOneFile | 'onProgress' | 'onMessage'> {
  readonly files: readonly TogetherFile[];
  /** Find from the sound when each file began, up to ten minutes apart, and correct a sound file's drift and dropouts. */
  readonly align?: boolean;
  /** Each file has its own: all are measured, and then written one after another. */
  readonly onProgress?: (progress: Progress & { readonly fileIndex: number }) => void;
  /** A message that is about all the files has no `fileIndex`. */
  readonly onMessage?: (message: Message & { readonly fileIndex?: number }) => void;
}

export function checkTogetherFiles(files: readonly TogetherFile[]): void {
  if (!Array.isArray(files) || !files.every((file) => typeof file?.output === 'string')) {
    refuse('files must be an array of { input, output }, each of them a path.');
  }
  checkEventFiles(files);
  // Some disks do not tell case apart.
  const outputs = files.map(({ output }) => resolve(output).normalize('NFC').toLowerCase());
  const doubled = files.find((_, index) => outputs.indexOf(outputs[index] as string) < index);
  if (doubled) refuse(`two files have the output ${doubled.output}.\nName another.`);
}

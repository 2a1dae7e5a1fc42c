import { basename, resolve } from 'node:path';
import type { TogetherFile } from '@hushcut/core';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { CliError, EXIT } from '../process/exit.js';
import { readOffset } from './numbers.js';

type Offset = readonly [name: string, seconds: number];

export interface TogetherFlags {
  together?: boolean;
  align?: boolean;
  offset?: Offset[];
}

function collectOffset(text: string, earlier: Offset[] = []): Offset[] {
  const at = text.lastIndexOf('=');
  const seconds = readOffset(text.slice(at + 1));
  if (at > 0 && seconds !== undefined) return [...earlier, [text.slice(0, at), seconds]];
  throw new InvalidArgumentError('Give FILE=TIME, such as guest.wav=2.5 or camera.mp4=-1:30.');
}

export function addTogetherOptions(command: Command): void {
  const option = (flags: string, text: string): Option =>
    new Option(flags, text).conflicts(['redis', 'jobs', 'copyAudio']);
  command
    .optionsGroup('Several microphones or cameras:')
    .addOption(option('--together', 'give every file the same cuts, only where all are silent'))
    .addOption(option('--align', 'the same, and find from the sound when each began'))
    .addOption(
      option('--offset <file=time>', 'this file began that much later than the first; repeatable').argParser(
        collectOffset,
      ),
    );
}

export const isTogether = ({ together, align, offset }: TogetherFlags): boolean => Boolean(together || align || offset);

/** An offset names its file by its path, or by its name alone. */
export function withOffsets(files: readonly TogetherFile[], { offset = [] }: TogetherFlags): TogetherFile[] {
  const offsets = new Map<TogetherFile | undefined, number>();
  for (const [name, seconds] of offset) {
    const byPath = files.filter(({ input }) => input === resolve(name));
    const named = byPath.length > 0 ? byPath : files.filter(({ input }) => basename(input) === name);
    if (named.length !== 1) {
      throw new CliError(
        `--offset names ${name}, which is ${named.length} of the inputs.\nGive the path of one.`,
        EXIT.usage,
      );
    }
    offsets.set(named[0], seconds);
  }
  return files.map((file) => ({ ...file, offsetSeconds: offsets.get(file) }));
}

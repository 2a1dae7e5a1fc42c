import { basename, resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { refuse } from '../process/exit.js';
import { readOffset } from './numbers.js';

type Offset = readonly [name: string, seconds: number];

export interface TogetherFlags {
  together?: boolean;
  align?: boolean;
  offset?: Offset[];
}

export interface SeveralFlags extends TogetherFlags {
  join?: boolean;
  mix?: boolean;
}

function collectOffset(text: string, earlier: Offset[] = []): Offset[] {
  const at = text.lastIndexOf('=');
  const seconds = readOffset(text.slice(at + 1));
  if (at > 0 && seconds !== undefined) return [...earlier, [text.slice(0, at), seconds]];
  throw new InvalidArgumentError('Give FILE=TIME, such as guest.wav=2.5 or camera.mp4=-1:30.');
}

const offsetOption = (): Option =>
  new Option('--offset <file=time>', 'this file began that much later than the first; repeatable').argParser(
    collectOffset,
  );

/** For `batch`. */
export function addTogetherOptions(command: Command): void {
  const options = [
    new Option('--together', 'give every file the same cuts, only where all are silent'),
    new Option('--align', 'the same, and find from the sound when each began'),
    offsetOption(),
  ];
  command.optionsGroup('Several microphones or cameras:');
  for (const option of options) command.addOption(option.conflicts(['redis', 'jobs', 'copyAudio']));
}

/** For the commands that give one result. Only a timeline can hold files side by side, which is `--together`. */
export function addSeveralOptions(command: Command, { hasTracks = false } = {}): void {
  const eventOptions = [
    new Option('--mix', 'one event: the first video, with the sound files mixed in place of its sound'),
    ...(hasTracks ? [new Option('--together', 'one event, and every file is heard').conflicts('mix')] : []),
    new Option('--align', 'find from the sound when each began, and correct drift'),
    offsetOption(),
  ];
  command
    .optionsGroup('Several inputs:')
    .addOption(
      new Option('--join', 'they are the parts of one recording, in order; with --mix, some are').conflicts('raw'),
    );
  for (const option of eventOptions) command.addOption(option.conflicts('raw'));
}

export const isTogether = ({ together, align, offset }: TogetherFlags): boolean => Boolean(together || align || offset);

/** An offset names its file by its path, or by its name alone. */
export function withOffsets<File extends { readonly input: string }>(
  files: readonly File[],
  { offset = [] }: TogetherFlags,
): (File & { offsetSeconds?: number })[] {
  const offsets = new Map<File | undefined, number>();
  for (const [name, seconds] of offset) {
    const byPath = files.filter(({ input }) => resolve(input) === resolve(name));
    const named = byPath.length > 0 ? byPath : files.filter(({ input }) => basename(input) === name);
    if (named.length !== 1) {
      refuse(`--offset names ${name}, which is ${named.length} of the inputs.\nGive the path of one.`);
    }
    offsets.set(named[0], seconds);
  }
  return files.map((file) => ({ ...file, offsetSeconds: offsets.get(file) }));
}

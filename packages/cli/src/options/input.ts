import { basename, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import type { DetectOptions, JoinedInput, MixedInput } from '@hushcut/core';
import { refuse } from '../process/exit.js';
import type { CuttingFlags } from './cutting.js';
import type { InputFlags } from './lists.js';

export interface Input {
  /** For messages. */
  readonly name: string;
  /** The files or URLs that it is made of. None for stdin. */
  readonly paths: readonly string[];
  readonly options: Pick<DetectOptions, 'rawAudio'> & { readonly input: string | Readable | JoinedInput | MixedInput };
}

const SEVERAL_WAYS = `Name the output with -o, and quote a name that has spaces. Or say what they are:
  the parts of one recording               add --join
  microphones and a camera at one event    add --mix, and --align if they began at different times
  recordings to cut each alone             hushcut batch FILES --out-dir short`;

export const isTogether = ({ together, align, offset }: InputFlags): boolean => Boolean(together || align || offset);

/** An offset names its file by its path, or by its name alone. */
export function withOffsets<File extends { readonly input: string }>(
  files: readonly File[],
  { offset = [] }: InputFlags,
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

/** Hands `use` the input that the command line names, and lets go of stdin afterwards. */
export async function withInput(
  operands: readonly string[],
  flags: InputFlags,
  use: (input: Input) => Promise<void>,
): Promise<void> {
  const paths = [...(flags.input ?? []), ...operands];
  if (paths.length > 0 && (flags.join || flags.mix || isTogether(flags))) {
    const name = flags.mix ? 'the mix' : isTogether(flags) ? 'the files' : 'the joined parts';
    return use({ name, paths, options: { input: severalFiles(paths, flags) } });
  }
  if (paths.length > 1) refuse(`one input at a time, but got ${paths.length}: ${paths.join(', ')}\n${SEVERAL_WAYS}`);
  const path = paths[0] || refuse('no input given. For example: hushcut talk.mp4, or hushcut ui\nSee hushcut --help.');
  const rawAudio = readRawAudio(flags);
  if (path !== '-') return use({ name: path, paths, options: { input: path, rawAudio } });
  if (process.stdin.isTTY) refuse('the input is stdin, which is a terminal. Pipe a recording in, or name a file.');
  try {
    await use({ name: 'stdin', paths: [], options: { input: process.stdin, rawAudio } });
  } finally {
    // A producer that is still writing would keep the process alive.
    process.stdin.destroy();
  }
}

/** The input's path, if it is one file of which a probe tells all. */
export function mediaPaths({ options: { input, rawAudio } }: Input): string[] {
  return typeof input === 'string' && !rawAudio ? [input] : [];
}

/** The other files that were read, beside `own`. Like the recordings, no output may replace them. */
export function documentPaths({ settings, cuts }: CuttingFlags, own: readonly string[] = []): string[] {
  return [settings, cuts, ...own].filter((path) => path !== undefined);
}

export function severalFiles(paths: readonly string[], flags: InputFlags): JoinedInput | MixedInput {
  if (paths.includes('-')) refuse('stdin cannot be one of several inputs.\nSave it as a file first.');
  if (!flags.mix && !isTogether(flags)) return { join: paths };
  const files = paths.map((input) => ({ input }));
  return { mix: withOffsets(files, flags), align: flags.align, hasParts: flags.join, videoSound: !flags.mix };
}

function readRawAudio({ raw, sampleRate, channels }: InputFlags): DetectOptions['rawAudio'] {
  if (raw && sampleRate && channels) return { sampleRate, channels };
  if (!raw && !sampleRate && !channels) return undefined;
  refuse('--raw, --sample-rate and --channels go together. For example: --raw --sample-rate 48000 --channels 2');
}

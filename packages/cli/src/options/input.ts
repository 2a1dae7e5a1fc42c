import type { Readable } from 'node:stream';
import type { DetectOptions } from '@hushcut/core';
import type { Command } from 'commander';
import { CliError, EXIT } from '../process/exit.js';
import { parseCount, parseSampleRate } from './numbers.js';

export interface InputFlags {
  input?: string[];
  raw?: boolean;
  sampleRate?: number;
  channels?: number;
}

export interface Input {
  /** For messages. */
  readonly name: string;
  readonly options: Pick<DetectOptions, 'input' | 'rawAudio'>;
}

/** The input alone, for a command that has no use for headerless PCM. */
export function addInputName(command: Command, what = 'a file, a URL, or - for stdin'): Command {
  return command
    .argument('[input...]')
    .optionsGroup('Input:')
    .option('-i, --input <file>', `${what}; the -i may be left out`, collect);
}

export function addInputOptions(command: Command): void {
  addInputName(command)
    .option('--raw', 'the input is headerless 16-bit little-endian PCM')
    .option('--sample-rate <hz>', 'sample rate of --raw input', parseSampleRate)
    .option('--channels <count>', 'channels of --raw input', parseCount);
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Hands `use` the one input that the command line names, and lets go of stdin afterwards. */
export async function withInput(
  operands: readonly string[],
  flags: InputFlags,
  use: (input: Input) => Promise<void>,
): Promise<void> {
  const path = onlyPath([...(flags.input ?? []), ...operands]);
  const rawAudio = readRawAudio(flags);
  if (path !== '-') return use({ name: path, options: { input: path, rawAudio } });
  try {
    await use({ name: 'stdin', options: { input: pipedStdin(), rawAudio } });
  } finally {
    // A producer that is still writing would keep the process alive.
    process.stdin.destroy();
  }
}

/** The input's path, unless it is stdin or raw PCM, of which a probe tells nothing. */
export function mediaPaths({ options: { input, rawAudio } }: Input): string[] {
  return typeof input === 'string' && !rawAudio ? [input] : [];
}

function onlyPath(paths: readonly string[]): string {
  if (paths.length > 1) {
    const next =
      'Name the output with -o, and quote a name that has spaces.\nTo cut several, use: hushcut batch FILES --out-dir short';
    throw new CliError(`one input at a time, but got ${paths.length}: ${paths.join(', ')}\n${next}`, EXIT.usage);
  }
  if (!paths[0]) {
    throw new CliError('no input given. For example: hushcut talk.mp4, or hushcut ui\nSee hushcut --help.', EXIT.usage);
  }
  return paths[0];
}

function pipedStdin(): Readable {
  if (!process.stdin.isTTY) return process.stdin;
  throw new CliError('the input is stdin, which is a terminal. Pipe a recording in, or name a file.', EXIT.usage);
}

function readRawAudio({ raw, sampleRate, channels }: InputFlags): DetectOptions['rawAudio'] {
  if (raw && sampleRate && channels) return { sampleRate, channels };
  if (!raw && !sampleRate && !channels) return undefined;
  throw new CliError(
    '--raw, --sample-rate and --channels go together. For example: --raw --sample-rate 48000 --channels 2',
    EXIT.usage,
  );
}

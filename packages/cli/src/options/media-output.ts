import { fstatSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import type { StreamFormat } from '@hushcut/core';
import { refuse } from '../process/exit.js';
import type { Input } from './input.js';
import { JSON_NEEDS_FILE, readOutputPath } from './list-output.js';
import { URL_SCHEME } from './wildcards.js';

export interface MediaOutputFlags {
  output?: string;
  format?: StreamFormat;
  force?: boolean;
  json?: boolean;
  mix?: boolean;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

async function checkNamed(output: string, input: Input): Promise<string> {
  if (/[/\\]$/.test(output) || isFolder(output)) {
    refuse(
      `-o names one file, and ${output} is a folder.\nAdd the file's name, or use: hushcut batch ${input.name} --out-dir ${output}`,
    );
  }
  const { exportFormatFor } = await import('@hushcut/timeline');
  if (exportFormatFor(output)) {
    refuse(
      `${output} is a cut list or a timeline, which detect makes.\nUse: hushcut detect ${input.name} -o ${output}`,
    );
  }
  return output;
}

/** The file to write: the one that `-o` names, or on a terminal, one beside the input. Undefined for stdout. */
export async function chooseOutput(
  input: Input,
  flags: MediaOutputFlags,
  hasEncoderArgs: boolean,
): Promise<string | undefined> {
  const named = readOutputPath(flags);
  if (named !== undefined) return checkNamed(named, input);
  if (flags.json) refuse(JSON_NEEDS_FILE);
  if (process.stdout.isTTY && !flags.force) {
    // What kind of file a mix should be is known only once its files are opened.
    const path = flags.mix ? undefined : input.paths[0];
    if (path === undefined || URL_SCHEME.test(path) || flags.output === '-') {
      const pipe = 'hushcut talk.mp4 | ffmpeg -f nut -i pipe: -map 0 short.mp4';
      refuse(
        `refusing to write media to a terminal. Name a file with -o, or pipe it on:\n  ${pipe}\n-f writes to the terminal anyway.`,
      );
    }
    const { outputName, withoutExtension } = await import('@hushcut/queue/internal');
    const name = outputName(path, flags.format ?? (input.options.rawAudio && 'wav'));
    return `${withoutExtension(name)}-cut${extname(name)}`;
  }
  if (hasEncoderArgs && (flags.format ?? 'nut') === 'nut') {
    refuse('the encoder options after -- need -o FILE or a --format such as mkv: NUT on stdout is raw.');
  }
  return undefined;
}

/** The size so far of the file that the shell has made of stdout. Undefined for a pipe or a terminal. */
export function redirectedBytes(): number | undefined {
  try {
    const stats = fstatSync(process.stdout.fd);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

import { fstatSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { exportFormatFor } from '@hushcut/timeline';
import { refuse } from '../process/exit.js';
import type { Input } from './input.js';
import type { RemoveFlags } from './lists.js';
import { URL_SCHEME } from './wildcards.js';

export const JSON_NEEDS_FILE = '--json takes stdout for the result.\nName the output with -o FILE.';

/** The file that `-o` names. Undefined for stdout. */
export function readOutputPath({ output }: { output?: string }): string | undefined {
  if (output === '') refuse('-o needs a file name, or - for stdout.');
  return output === '-' ? undefined : output;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function checkNamed(output: string, { name }: Input): string {
  if (/[/\\]$/.test(output) || isFolder(output)) {
    const next = `Add the file's name, or use: hushcut batch ${name} --out-dir ${output}`;
    refuse(`-o names one file, and ${output} is a folder.\n${next}`);
  }
  if (!exportFormatFor(output)) return output;
  refuse(`${output} is a cut list or a timeline, which detect makes.\nUse: hushcut detect ${name} -o ${output}`);
}

/** The file to write: the one that `-o` names, or on a terminal, one beside the input. Undefined for stdout. */
export async function chooseOutput(
  input: Input,
  flags: RemoveFlags,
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

import type { HushcutErrorCode } from '@hushcut/core';
import { CommanderError } from 'commander';

type CliErrorCode = HushcutErrorCode | 'NO_SILENCE' | 'INTERRUPTED' | 'FAILED';

const EXIT_CODES: Readonly<Record<string, number>> = { INVALID_OPTION: 2, NO_SILENCE: 3 };

/** Ends the command with a message. `code` is what `--json` calls it: the command's, the library's or the system's. */
export class CliError extends Error {
  constructor(
    message: string,
    readonly code: CliErrorCode = 'FAILED',
    readonly exitCode = EXIT_CODES[code] ?? 1,
  ) {
    super(message);
  }
}

export function refuse(message: string): never {
  throw new CliError(message, 'INVALID_OPTION');
}

// The library's messages know nothing of flags.
export const FLAG_HINTS: Readonly<Record<string, string>> = {
  OUTPUT_EXISTS: 'Add -y to replace it.',
  OUTPUT_IS_INPUT: 'Give -o another name.',
  ALL_SILENT: 'Lower the threshold with -n, try -n auto, or listen to another track with -a (-l lists them).',
  NO_SHARED_SOUND: 'For example: --offset FILE=2.5, or leave --align out if all began at once.',
  NO_AUDIO: '-l lists the streams.',
  NOT_MEDIA: 'For headerless PCM, add --raw, --sample-rate and --channels.',
};

export const withFlagHint = ({ code, message }: { code: string; message: string }): string =>
  FLAG_HINTS[code] ? `${message}\n${FLAG_HINTS[code]}` : message;

/** What the user is to hear of an error. Undefined where it is no failure. */
export function asFailure(error: unknown): CliError | undefined {
  // commander has printed its help or version.
  if (error instanceof CommanderError) return undefined;
  if (error instanceof CliError) return error;
  const { code = 'FAILED', message }: NodeJS.ErrnoException = error instanceof Error ? error : new Error(`${error}`);
  if (code === 'OUTPUT_CLOSED') return undefined;
  return new CliError(withFlagHint({ code, message }), code as CliErrorCode);
}

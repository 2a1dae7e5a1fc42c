import { CommanderError } from 'commander';
import type { Reporter } from '../terminal/reporter.js';

export const EXIT = { done: 0, failed: 1, usage: 2, noSilence: 3 } as const;

/** Ends the command with a message and an exit code. */
export class CliError extends Error {
  constructor(
    message: string,
    readonly exitCode: number,
  ) {
    super(message);
  }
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

/** Tells the user what went wrong, and returns the exit code for it. */
export function reportFailure(error: unknown, reporter: Reporter): number {
  // commander has printed its message, help or version already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  if (error instanceof CliError) {
    reporter.error(error.message);
    return error.exitCode;
  }
  const { code = '', message, stack }: NodeJS.ErrnoException = error instanceof Error ? error : new Error(`${error}`);
  if (code === 'OUTPUT_CLOSED') return EXIT.done;
  reporter.error(withFlagHint({ code, message }));
  if (stack) reporter.message({ level: 'debug', text: stack });
  return code === 'INVALID_OPTION' ? EXIT.usage : EXIT.failed;
}

import { type Command, Option } from 'commander';
import type { Reporter } from '../terminal/reporter.js';

/** Adds -v and -q, and applies them to the reporter before the command runs. */
export function addVerbosityOptions(command: Command, reporter: Reporter): void {
  command
    .optionsGroup('Messages:')
    .option('-v, --verbose', "say what was chosen and why; -vv adds ffmpeg's commands and log", increment)
    .addOption(new Option('-q, --quiet', 'print errors only').conflicts('verbose'))
    .hook('preAction', (_hooked, running) => {
      const { quiet, verbose = 0 } = running.opts<{ quiet?: boolean; verbose?: number }>();
      reporter.verbosity = quiet ? -1 : verbose;
    });
}

function increment(_value: string, count = 0): number {
  return count + 1;
}

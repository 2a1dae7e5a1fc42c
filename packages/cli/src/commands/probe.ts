import type { MediaInput } from '@hushcut/core';
import type { Command } from 'commander';
import type { Invocation } from '../invocation.js';
import { addInputName, type Input, type InputFlags, withInput } from '../options/input.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { CliError, refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { formatMediaInfo } from '../terminal/media-info.js';
import { printableJson } from '../terminal/printable.js';

interface ProbeFlags extends InputFlags {
  json?: boolean;
}

/** `hushcut probe INPUT`. */
export function defineProbe(command: Command, invocation: Invocation): void {
  command
    .summary('describe a file: format, streams and chapters')
    .description('Describes the format, streams, chapters and tags of a file.')
    .usage('[options] <input>');
  addInputName(command).optionsGroup('Output:').option('--json', 'print every field, as JSON');
  addVerbosityOptions(command, invocation.reporter);
  command.action((operands: string[], flags: ProbeFlags) =>
    withInput(operands, flags, (input) => describe(input, flags, invocation)),
  );
}

async function describe(input: Input, flags: ProbeFlags, { encoderArgs, reporter, signal }: Invocation): Promise<void> {
  if (encoderArgs.length > 0) refuse('probe encodes nothing: leave out -- and what follows.');
  const { HushcutError, probe } = await import('@hushcut/core');
  const info = await probe(input.options.input as MediaInput, { signal, onMessage: reporter.message }).catch(
    (error: unknown) => {
      // The usual hint for this code names --raw, which probe does not take.
      throw error instanceof HushcutError && error.code === 'NOT_MEDIA' ? new CliError(error.message) : error;
    },
  );
  await printData(flags.json ? printableJson(info) : formatMediaInfo(info));
}

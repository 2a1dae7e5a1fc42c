import type { Command } from 'commander';
import type { Invocation } from '../invocation.js';
import { addCuttingOptions, type CuttingFlags, readCuttingOptions } from '../options/cutting.js';
import { addInputOptions, type Input, type InputFlags, withInput } from '../options/input.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { CliError, EXIT, FLAG_HINTS } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { reportOutcome } from '../terminal/outcome.js';

type DetectFlags = InputFlags & CuttingFlags;

/** `hushcut detect INPUT`. */
export function defineDetect(command: Command, invocation: Invocation): void {
  command
    .summary('print the cut list as JSON')
    .description('Prints the spans to keep as JSON, in seconds. Decodes no video.')
    .usage('[options] <input>');
  addInputOptions(command);
  addCuttingOptions(command);
  addVerbosityOptions(command, invocation.reporter);
  command.action((operands: string[], flags: DetectFlags) =>
    withInput(operands, flags, (input) => detect(input, flags, invocation)),
  );
}

async function detect(input: Input, flags: DetectFlags, { encoderArgs, reporter, signal }: Invocation): Promise<void> {
  if (encoderArgs.length > 0) throw new CliError('detect encodes nothing: leave out -- and what follows.', EXIT.usage);
  const [{ DamagedInputError, detectSilence }, { formatCutList }] = await Promise.all([
    import('@hushcut/core'),
    import('@hushcut/timeline'),
  ]);
  const result = await detectSilence({
    ...input.options,
    ...readCuttingOptions(flags, reporter),
    signal,
    onProgress: reporter.progress,
    onMessage: reporter.message,
  }).catch(async (error: unknown) => {
    if (error instanceof DamagedInputError) await printData(formatCutList(error.result.cutList));
    throw error;
  });
  reporter.clearProgress();
  await printData(formatCutList(result.cutList));
  if (result.cutList.keep.length === 0) {
    const cause = `${input.name} is silent throughout: nothing in it is louder than ${result.thresholdDb} dB.`;
    throw new CliError(`${cause}\n${FLAG_HINTS.ALL_SILENT}`, EXIT.failed);
  }
  reportOutcome(result, { input: input.name }, flags, reporter);
}

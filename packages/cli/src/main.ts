import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { defineBatch } from './commands/batch.js';
import { defineDetect } from './commands/detect.js';
import { defineFrames } from './commands/frames.js';
import { defineProbe } from './commands/probe.js';
import { defineProgress } from './commands/progress.js';
import { defineRemove } from './commands/remove.js';
import { defineUi } from './commands/ui.js';
import { defineWorker } from './commands/worker.js';
import type { Invocation } from './invocation.js';
import { joinSplitValues, splitEncoderArgs } from './options/argv.js';
import { explainUsage } from './options/mistakes.js';
import { expandInputs } from './options/wildcards.js';
import { asFailure, type CliError, EXIT, refuse } from './process/exit.js';
import { abortOnSignals, Interruption } from './process/signals.js';
import { printData, tolerateClosedOutputs } from './process/stdout.js';
import { printableJson } from './terminal/printable.js';
import { Reporter } from './terminal/reporter.js';
import { VERSION_LINE } from './version.js';

function createProgram(invocation: Invocation): Command {
  const program: Command = new Command('hushcut')
    .version(VERSION_LINE, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      outputError(text) {
        refuse(explainUsage(text, program));
      },
    })
    .hook('preSubcommand', refuseOptionsBeforeCommand);
  if (process.platform === 'win32') program.hook('preAction', (_, command) => expandInputs(command));
  defineRemove(program, invocation);
  defineUi(program.command('ui'), invocation);
  defineDetect(program.command('detect'), invocation);
  defineBatch(program.command('batch'), invocation);
  defineFrames(program.command('frames'), invocation);
  defineProbe(program.command('probe'), invocation);
  defineProgress(program.command('progress'), invocation);
  defineWorker(program.command('worker'), invocation);
  return program;
}

// They would go to the main command, which does not run, and be lost without a word.
function refuseOptionsBeforeCommand(program: Command, command: Command): void {
  const early = program.options.find((option) => program.getOptionValueSource(option.attributeName()) === 'cli');
  if (early) refuse(`the command comes first: put ${early.long} after "${command.name()}".`);
}

/** It goes by the words, as a mistake among them must be reported as JSON too. Other commands' `--json` is only for results. */
function answersInJson(words: readonly string[], program: Command): boolean {
  const command = program.commands.find((each) => each.name() === words[0]);
  return words.includes('--json') && (!command || command.name() === 'detect');
}

async function report(failure: CliError, reporter: Reporter): Promise<void> {
  const { code, message } = failure;
  if (reporter.isJson) await printData(printableJson({ error: { code, message } })).catch(() => {});
  else if (failure instanceof Interruption) reporter.warn(message);
  else reporter.error(message);
}

/** Runs one command line and resolves to its exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  // Over a long recording V8 would grow its young generation by 30 MB, for packets that are garbage at once.
  setFlagsFromString('--semi-space-growth-factor=1');
  // One that small is collected sooner by one thread, and ffmpeg has a use for the other cores.
  setFlagsFromString('--no-parallel-scavenge');
  // Each collection would wait for the thread that frees packets, which ffmpeg keeps off the cores.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  tolerateClosedOutputs();
  const { ownArgs, encoderArgs } = splitEncoderArgs(argv);
  const words = joinSplitValues(ownArgs);
  const reporter = new Reporter(process.stderr, argv);
  const signal = abortOnSignals();
  const program = createProgram({ words, encoderArgs, reporter, signal });
  reporter.isJson = answersInJson(words, program);
  try {
    await program.parseAsync(words, { from: 'user' });
    return EXIT.done;
  } catch (error) {
    // Ctrl-C reaches ffmpeg too, whose failure may be the first thing noticed.
    const failure = signal.reason instanceof Interruption ? signal.reason : asFailure(error);
    if (!failure) return EXIT.done;
    await report(failure, reporter);
    // Data queued for a stalled consumer would keep the process alive.
    if (failure instanceof Interruption) await failure.exit();
    if (error !== failure && error instanceof Error) reporter.message({ level: 'debug', text: `${error.stack}` });
    return failure.exitCode;
  } finally {
    reporter.clearProgress();
  }
}

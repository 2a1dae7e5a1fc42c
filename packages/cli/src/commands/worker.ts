import type { FileResult } from '@hushcut/queue';
import type { Command } from 'commander';
import type { Invocation } from '../invocation.js';
import { parseCount, parseSeconds } from '../options/numbers.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { refuse } from '../process/exit.js';
import { finishOnSigterm } from '../process/signals.js';
import type { Reporter } from '../terminal/reporter.js';

interface WorkerFlags {
  redis: string;
  root: string;
  jobs?: number;
  stallTime?: number;
}

/** `hushcut worker --redis URL --root DIR`. */
export function defineWorker(command: Command, invocation: Invocation): void {
  command
    .summary('cut the files that batch --redis has queued')
    .description('Cuts the files that hushcut batch --redis has queued. SIGTERM lets it finish those in hand.')
    .usage('--redis <url> --root <folder> [options]')
    .optionsGroup('Queue:')
    .requiredOption('--redis <url>', 'the Redis that holds the queue')
    .requiredOption('--root <folder>', 'where this machine has the shared storage')
    .option('-j, --jobs <count>', 'how many files to cut at once (default: 1)', parseCount)
    .option('--stall-time <seconds>', "how soon a dead worker's files go to others (default: 30)", parseSeconds);
  addVerbosityOptions(command, invocation.reporter);
  command.action((flags: WorkerFlags) => work(flags, invocation));
}

function report(result: FileResult, reporter: Reporter): void {
  if (result.status === 'failed') reporter.error(`failed ${result.input}: ${result.message}`);
  else reporter.summary(`${result.status} ${result.output}`);
}

async function work(flags: WorkerFlags, { encoderArgs, reporter, signal }: Invocation): Promise<void> {
  if (encoderArgs.length > 0) refuse('encoder options go to hushcut batch, not to a worker.');
  const finishSignal = finishOnSigterm();
  finishSignal.addEventListener('abort', () => reporter.summary('Finishing the files in hand.'));
  const { runWorker } = await import('@hushcut/queue');
  await runWorker({
    redisUrl: flags.redis,
    root: flags.root,
    jobs: flags.jobs,
    stallSeconds: flags.stallTime,
    signal,
    finishSignal,
    onReady: () => reporter.summary('Waiting for files.'),
    onResult: (result) => report(result, reporter),
    onMessage: reporter.message,
  });
}

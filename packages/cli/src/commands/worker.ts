import { runWorker } from '@hushcut/queue';
import type { Invocation } from '../invocation.js';
import type { WorkerFlags } from '../options/lists.js';
import { finishOnSigterm } from '../process/signals.js';

/** `hushcut worker --redis URL --root DIR`. */
export async function run(_operands: string[], flags: WorkerFlags, { reporter, signal }: Invocation): Promise<void> {
  const finishSignal = finishOnSigterm();
  finishSignal.addEventListener('abort', () => reporter.summary('Finishing the files in hand.'));
  await runWorker({
    redisUrl: flags.redis,
    root: flags.root,
    jobs: flags.jobs,
    stallSeconds: flags.stallTime,
    signal,
    finishSignal,
    onReady: () => reporter.summary('Waiting for files.'),
    onResult(result) {
      if (result.status === 'failed') reporter.error(`failed ${result.input}: ${result.message}`);
      else reporter.summary(`${result.status} ${result.output}`);
    },
    onMessage: reporter.message,
  });
}

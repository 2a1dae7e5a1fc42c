import type { BatchFile, FileResult } from '../types.js';
import type { RedisBatchOptions, WorkerOptions } from './options.js';

// Imported on demand, so that a batch on one machine never loads BullMQ.

/** Queues the files for workers and waits for them. Resolves to a result for each file, in the order given. */
export async function runBatchOnRedis(files: readonly BatchFile[], options: RedisBatchOptions): Promise<FileResult[]> {
  const { submit } = await import('./submit.js');
  return submit(files, options);
}

/** Cuts queued files. Resolves after `finishSignal` aborts, and rejects with the reason after `signal` does. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const { work } = await import('./work.js');
  return work(options);
}

import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { checkRemoveOptions, type Progress } from '@hushcut/core';
import pLimit from 'p-limit';
import { batchProgress, checkJobs, cutFile, refuseSharedOutputs } from '../cut-file.js';
import type { BatchFile, BatchOptions, BatchProgress, FileResult, Preparation } from '../types.js';
import { checkEndings } from '../words.js';

export interface LocalBatchOptions extends BatchOptions {
  /** How many files to cut at once. Default: one for each core. */
  readonly jobs?: number;
  /** Runs before each file that is not skipped, in place of `words`. A `HushcutError` fails that file alone. */
  readonly prepare?: (file: BatchFile) => Promise<Preparation>;
}

/** Cuts the files on this machine. A bad file does not stop the rest. The results are in the files' order. */
export async function runBatch(files: readonly BatchFile[], options: LocalBatchOptions = {}): Promise<FileResult[]> {
  const { jobs = availableParallelism(), cutting = {}, words, onProgress, onResult } = options;
  checkJobs(jobs);
  checkRemoveOptions(cutting);
  checkEndings(words);
  refuseSharedOutputs(files, words);
  const failure = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, failure.signal]) : failure.signal;
  // Every process of every file in hand listens.
  setMaxListeners(Number.POSITIVE_INFINITY, signal);

  const percentsInHand = new Map<number, number>();
  const results: FileResult[] = [];
  let endedCount = 0;
  const progress = (): BatchProgress => batchProgress(files.length, endedCount, [...percentsInHand.values()]);
  const cut = async (file: BatchFile, index: number): Promise<void> => {
    const advance = ({ percent = 0, download }: Progress): void => {
      percentsInHand.set(index, Math.max(percent, percentsInHand.get(index) ?? 0));
      onProgress?.({ ...progress(), ...(download && { download }) });
    };
    const result = await cutFile(file, { ...options, signal, onProgress: advance });
    results[index] = result;
    percentsInHand.delete(index);
    endedCount++;
    onResult?.(result);
    onProgress?.(progress());
  };

  const limit = pLimit(jobs);
  // Waits for every file even after a failure, so that no process or partial file outlives the call.
  await Promise.all(files.map((file, index) => limit(() => cut(file, index).catch((error) => failure.abort(error)))));
  signal.throwIfAborted();
  return results;
}

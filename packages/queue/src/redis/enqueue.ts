import { stat } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import type { JobsOptions, Queue } from 'bullmq';
import type { BatchFile, FileResult } from '../types.js';

/** A file of the batch, with its job as Redis holds it. */
export interface Entry {
  readonly file: BatchFile;
  readonly id: string;
  readonly data: { readonly version: number };
}

const WEEK_SECONDS = 7 * 24 * 3600;
const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: { age: WEEK_SECONDS },
  removeOnFail: { age: WEEK_SECONDS },
};

/** Sees that the file is done or on the queue, once. */
export async function enqueue(queue: Queue, { file, id, data }: Entry, overwrite: boolean): Promise<FileResult> {
  const earlier = await queue.getJob(id);
  if (earlier && !earlier.finishedOn) {
    // An earlier release may have queued it.
    if (isDeepStrictEqual({ ...earlier.data, version: data.version }, data)) return { ...file, status: 'queued' };
    const message = `${file.output} is queued already, with another input or other options.\nWait for that job to end.`;
    return { ...file, status: 'failed', code: 'ALREADY_QUEUED', message };
  }
  const output = overwrite ? undefined : await stat(file.output).catch(() => undefined);
  if (output?.isFile()) return { ...file, status: 'skipped' };
  // A finished job would hold on to the id.
  if (earlier) await queue.remove(id);
  await queue.add('cut', data, { ...JOB_OPTIONS, jobId: id });
  return { ...file, status: 'queued' };
}

import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { refuse } from '@hushcut/decide/internal';
import { type JobsOptions, Queue } from 'bullmq';
import pTimeout from 'p-timeout';
import * as z from 'zod';
import { batchProgress, existingResult, refuseReplacing, refuseSharedOutputs } from '../cut-file.js';
import type { BatchFile, FileResult } from '../types.js';
import { checkEndings } from '../words.js';
import { connect, QUEUE_NAME, unreachable } from './connection.js';
import { jobId, packJob } from './job.js';
import type { RedisBatchOptions } from './options.js';
import { openRoot, pathBelow, withPaths } from './root.js';

const OUTAGE_SECONDS = 120;
const POLL_MS = 250;
const POLL_MS_PER_FILE = 0.1;

/** A file of the batch, with its job as Redis holds it. */
interface Entry {
  readonly file: BatchFile;
  readonly index: number;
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
async function enqueue(queue: Queue, { file, id, data }: Entry, options: RedisBatchOptions): Promise<FileResult> {
  const earlier = await queue.getJob(id);
  if (earlier && !earlier.finishedOn) {
    // An earlier release may have queued it.
    if (isDeepStrictEqual({ ...earlier.data, version: data.version }, data)) return { ...file, status: 'queued' };
    const message = `${file.output} is queued already, with another input or other options.\nWait for that job to end.`;
    return { ...file, status: 'failed', code: 'ALREADY_QUEUED', message };
  }
  const output = options.overwrite ? undefined : await stat(file.output).catch(() => undefined);
  if (output?.isFile()) return existingResult(file, options.words);
  // A finished job would hold on to the id.
  if (earlier) await queue.remove(id);
  await queue.add('cut', data, { ...JOB_OPTIONS, jobId: id });
  return { ...file, status: 'queued' };
}

const success = z.union([
  z.object({ status: z.literal('skipped') }),
  z.object({
    status: z.literal('done'),
    inputSeconds: z.number(),
    outputSeconds: z.number(),
    cutCount: z.number(),
    cutWordCount: z.number().optional(),
    warnings: z.array(z.string()),
  }),
]);

/** What a finished job says of its file. A worker puts a failure's code before its message. */
function readOutcome(file: BatchFile, job: { returnvalue: unknown; failedReason?: string }): FileResult {
  // A job that was retried keeps the reason of its earlier failure.
  const { data } = success.safeParse(job.returnvalue);
  if (data) return { ...file, ...data };
  const reason = job.failedReason ?? 'the worker gave no result';
  const [, code = 'WORKER_FAILED', message = `${reason}.\nSee the workers' logs, and queue the file again.`] =
    /^([A-Z_]+): (.*)$/s.exec(reason) ?? [];
  return { ...file, status: 'failed', code, message };
}

/** By the id of their jobs. */
async function toEntries(files: readonly BatchFile[], options: RedisBatchOptions): Promise<Map<string, Entry>> {
  const { words, documents = [], overwrite = false } = options;
  checkEndings(words);
  refuseSharedOutputs(files, words);
  await refuseReplacing(documents, files, 'OUTPUT_IS_INPUT', words);
  const root = await openRoot(options.root);
  const cutting = await withPaths(options.cutting ?? {}, (path) => pathBelow(root, path));
  const entries = new Map<string, Entry>();
  for (const [index, file] of files.entries()) {
    options.signal?.throwIfAborted();
    const input = await pathBelow(root, file.input);
    const job = { input, output: await pathBelow(root, file.output), overwrite, cutting, words };
    const id = jobId(job);
    if (entries.has(id)) refuse(`two files would be written to ${file.output}.\nRename one of them.`);
    entries.set(id, { file, index, id, data: packJob(job) });
  }
  return entries;
}

export async function submit(files: readonly BatchFile[], options: RedisBatchOptions): Promise<FileResult[]> {
  const { signal, detach } = options;
  const pending = await toEntries(files, options);
  const { redis, close } = await connect(options.redisUrl, signal);
  const queue = new Queue(QUEUE_NAME, { connection: redis }).on('error', () => {});
  const message = unreachable(redis, `no answer in ${OUTAGE_SECONDS} s`);
  const ask = <T>(command: Promise<T>): Promise<T> =>
    pTimeout(command, { milliseconds: OUTAGE_SECONDS * 1000, message, signal });
  const results: FileResult[] = [];
  const note = ({ id, index }: Entry, result: FileResult): void => {
    if (result.status === 'queued' && !detach) return;
    pending.delete(id);
    results[index] = result;
    options.onResult?.(result);
  };
  try {
    for (const entry of pending.values()) note(entry, await ask(enqueue(queue, entry, options)));
    // Asking for the state, rather than listening for events, leaves nothing to miss while Redis is away.
    while (pending.size > 0) {
      await sleep(Math.max(POLL_MS, pending.size * POLL_MS_PER_FILE));
      const unfinished = new Set(await ask(queue.getRanges(['waiting', 'active', 'delayed'], 0, -1)));
      for (const entry of pending.values()) {
        if (unfinished.has(entry.id)) continue;
        const job = await ask(queue.getJob(entry.id));
        // Redis can lose a job in a restart.
        if (!job) note(entry, await ask(enqueue(queue, entry, options)));
        else if (job.finishedOn) note(entry, readOutcome(entry.file, job));
      }
      const inHand = (await ask(queue.getActive())).filter((job) => pending.has(job?.id ?? ''));
      const percents = inHand.map((job) => Number(job.progress) || 0);
      options.onProgress?.(batchProgress(files.length, files.length - pending.size, percents));
    }
    return results;
  } finally {
    queue.close().catch(() => {});
    close();
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { HushcutError } from '@hushcut/core';
import { Queue } from 'bullmq';
import { refuseSharedOutputs, spareDocuments } from '../cut-file.js';
import type { BatchFile, FileResult } from '../types.js';
import { connect, QUEUE_NAME, unreachable } from './connection.js';
import { within } from './deadline.js';
import { type Entry, enqueue } from './enqueue.js';
import { jobId, packJob } from './job.js';
import type { RedisBatchOptions } from './options.js';
import { readOutcome } from './outcome.js';
import { openRoot, pathBelow } from './root.js';

const OUTAGE_SECONDS = 120;
const POLL_MS = 250;
const POLL_MS_PER_FILE = 0.1;

async function prepare(files: readonly BatchFile[], options: RedisBatchOptions): Promise<Entry[]> {
  const { cutting = {}, words, overwrite = false } = options;
  refuseSharedOutputs(files, words);
  const root = await openRoot(options.root);
  const entries = new Map<string, Entry>();
  for (const file of files) {
    options.signal?.throwIfAborted();
    await spareDocuments(file, options);
    const input = await pathBelow(root, file.input);
    const job = { input, output: await pathBelow(root, file.output), overwrite, cutting, words };
    const id = jobId(job);
    if (entries.has(id)) {
      throw new HushcutError('INVALID_OPTION', `two files would be written to ${file.output}.\nRename one of them.`);
    }
    entries.set(id, { file, id, data: packJob(job) });
  }
  return [...entries.values()];
}

export async function submit(files: readonly BatchFile[], options: RedisBatchOptions): Promise<FileResult[]> {
  const { signal, detach, overwrite = false } = options;
  const entries = await prepare(files, options);
  const { redis, close } = await connect(options.redisUrl, signal);
  const queue = new Queue(QUEUE_NAME, { connection: redis }).on('error', () => {});
  const ask = <T>(command: Promise<T>): Promise<T> =>
    within(command, OUTAGE_SECONDS, () => unreachable(redis, `no answer in ${OUTAGE_SECONDS} s`), signal);
  const results: FileResult[] = [];
  const pending = new Map(entries.map((entry, index) => [entry.id, { ...entry, index }]));
  const note = ({ id, index }: Entry & { index: number }, result: FileResult): void => {
    if (result.status === 'queued' && !detach) return;
    pending.delete(id);
    results[index] = result;
    options.onResult?.(result);
  };
  try {
    for (const entry of pending.values()) note(entry, await ask(enqueue(queue, entry, overwrite)));
    // Asking for the state, rather than listening for events, leaves nothing to miss while Redis is away.
    while (pending.size > 0) {
      await sleep(Math.max(POLL_MS, pending.size * POLL_MS_PER_FILE));
      const unfinished = new Set(await ask(queue.getRanges(['waiting', 'active', 'delayed'], 0, -1)));
      for (const entry of pending.values()) {
        if (unfinished.has(entry.id)) continue;
        const job = await ask(queue.getJob(entry.id));
        // Redis can lose a job in a restart.
        if (!job) note(entry, await ask(enqueue(queue, entry, overwrite)));
        else if (job.finishedOn) note(entry, readOutcome(entry.file, job));
      }
      const inHand = (await ask(queue.getActive())).filter((job) => pending.has(job?.id ?? ''));
      const percentInHand = inHand.reduce((sum, job) => sum + (Number(job.progress) || 0), 0);
      const fileCount = entries.length;
      const endedCount = fileCount - pending.size;
      options.onProgress?.({ fileCount, endedCount, percent: (100 * endedCount + percentInHand) / fileCount });
    }
    return results;
  } finally {
    queue.close().catch(() => {});
    close();
  }
}

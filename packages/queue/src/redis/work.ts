import { once } from 'node:events';
import { HushcutError, type Progress } from '@hushcut/core';
import { refuse } from '@hushcut/decide/internal';
import { type Job, UnrecoverableError, WaitingError, Worker } from 'bullmq';
import pTimeout from 'p-timeout';
import { checkJobs } from '../cut-file.js';
import { attempt } from './attempt.js';
import { connect, QUEUE_NAME } from './connection.js';
import { type FileJob, openJob } from './job.js';
import type { WorkerOptions } from './options.js';
import { openRoot } from './root.js';

/** Failures that may be the machine's rather than the file's. */
const RETRIED_CODES = new Set(['FFMPEG_FAILED', 'FFMPEG_NOT_FOUND', 'TIMEOUT', 'OUTPUT_UNWRITABLE']);
const MAX_STALLS = 3;
const CLOSING = { milliseconds: 5000 };

/** BullMQ keeps only the text of an error, so the code travels in it. */
const failureText = ({ code, message }: { code: string; message: string }): string => `${code}: ${message}`;

function open(job: Job, { onMessage }: WorkerOptions): FileJob {
  try {
    return openJob(job.data);
  } catch (error) {
    if (!(error instanceof HushcutError)) throw error;
    onMessage?.({ level: 'warning', text: `refused job ${job.id}: ${error.message}` });
    throw new UnrecoverableError(failureText(error));
  }
}

async function processJob(job: Job, root: string, options: WorkerOptions): Promise<object> {
  const { signal } = options;
  let toldPercent = 0;
  const onProgress = ({ percent = toldPercent }: Progress): void => {
    if (Math.floor(percent) === toldPercent) return;
    toldPercent = Math.floor(percent);
    job.updateProgress(toldPercent).catch(() => {});
  };
  const result = await attempt(open(job, options), { root, isRetry: job.attemptsStarted > 1, signal, onProgress });
  if (result.status === 'failed') signal?.throwIfAborted();
  options.onResult?.(result);
  if (result.status === 'failed') {
    throw new (RETRIED_CODES.has(result.code) ? Error : UnrecoverableError)(failureText(result));
  }
  const { input: _input, output: _output, ...outcome } = result;
  return outcome;
}

export async function work(options: WorkerOptions): Promise<void> {
  const { jobs = 1, stallSeconds = 30, signal, finishSignal } = options;
  checkJobs(jobs);
  if (!(stallSeconds >= 1 && stallSeconds <= 3600)) {
    refuse(`the stall time must be from 1 to 3600 seconds, not ${stallSeconds}.`);
  }
  const root = await openRoot(options.root);
  const { redis, close } = await connect(options.redisUrl, signal);
  const inHand = new Set<Promise<unknown>>();
  const take = async (job: Job, token?: string): Promise<object> => {
    const running = processJob(job, root, options);
    inHand.add(running);
    try {
      return await running;
    } catch (error) {
      if (!signal?.aborted) throw error;
      // Unlike a failure, this uses up none of the job's attempts.
      await job.moveToWait(token);
      throw new WaitingError();
    } finally {
      inHand.delete(running);
    }
  };
  const stallMs = Math.round(stallSeconds * 1000);
  const worker = new Worker(QUEUE_NAME, take, {
    connection: redis,
    concurrency: jobs,
    lockDuration: stallMs,
    stalledInterval: stallMs,
    maxStalledCount: MAX_STALLS,
  });
  // An outage gives the same error twice a second.
  let lastWarning = '';
  worker.on('error', ({ message, name }) => {
    if (message !== lastWarning) options.onMessage?.({ level: 'warning', text: `Redis: ${message || name}` });
    lastWarning = message;
  });
  redis.on('ready', () => {
    lastWarning = '';
  });
  options.onReady?.();

  const stops = [signal, finishSignal].filter((stop) => stop !== undefined);
  await Promise.race(stops.map((stop) => stop.aborted || once(stop, 'abort')));
  const idle = worker.pause().catch(() => {});
  // Pausing waits for Redis, which may be away. A job that it was not told about stalls, and is taken again.
  do {
    await Promise.allSettled(inHand);
    await pTimeout(idle, CLOSING).catch(() => {});
  } while (inHand.size > 0);
  // Unforced, it would wait for ever on a Redis that is away.
  await pTimeout(worker.close(true), CLOSING).catch(() => {});
  close();
  signal?.throwIfAborted();
}

import { availableParallelism } from 'node:os';
import type { JobContext } from '../message.js';

let jobCount = 0;

/** Runs a job as one of those among which this process shares its cores. */
export async function sharingCores<Result>(job: () => Promise<Result>): Promise<Result> {
  jobCount++;
  try {
    return await job();
  } finally {
    jobCount--;
  }
}

/** How many cores a job may keep busy now. Ask at the start of each pass, as other jobs come and go. */
export function coresFor({ threads }: JobContext): number {
  const cores = Math.max(availableParallelism(), threads ?? 1);
  return Math.min(threads ?? cores, Math.ceil(cores / Math.max(1, jobCount)));
}

/** How many threads a job's video codec may have. Undefined if the whole machine is the job's, as ffmpeg assumes. */
export function threadLimit(context: JobContext): number | undefined {
  const cores = coresFor(context);
  return cores < availableParallelism() || cores === 1 ? cores : undefined;
}

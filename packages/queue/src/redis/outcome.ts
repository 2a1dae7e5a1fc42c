import * as z from 'zod';
import type { BatchFile, FileResult } from '../types.js';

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

/** BullMQ keeps only the text of an error, so the code travels in it. */
export function failureText({ code, message }: { code: string; message: string }): string {
  return `${code}: ${message}`;
}

/** What a finished job says of its file. */
export function readOutcome(file: BatchFile, job: { returnvalue: unknown; failedReason?: string }): FileResult {
  // A job that was retried keeps the reason of its earlier failure.
  const { data } = success.safeParse(job.returnvalue);
  if (data) return { ...file, ...data };
  const reason = job.failedReason ?? 'the worker gave no result';
  const [, code = 'WORKER_FAILED', message = `${reason}.\nSee the workers' logs, and queue the file again.`] =
    /^([A-Z_]+): (.*)$/s.exec(reason) ?? [];
  return { ...file, status: 'failed', code, message };
}

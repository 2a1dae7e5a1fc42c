import { join } from 'node:path';
import { HushcutError } from '@hushcut/core';
import { removePartialOutputs } from '@hushcut/core/internal';
import { cutFile, damagedPath } from '../cut-file.js';
import type { FileResult } from '../types.js';
import { findWordFiles } from '../words.js';
import type { FileJob } from './job.js';
import { pathBelow } from './root.js';
import { checkSelfContained } from './self-contained.js';

interface AttemptOptions {
  readonly root: string;
  readonly isRetry: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress: (percent: number) => void;
}

/** One try at a job. */
export async function attempt(
  job: FileJob,
  { root, isRetry, signal, onProgress }: AttemptOptions,
): Promise<FileResult> {
  const file = { input: join(root, job.input), output: join(root, job.output) };
  try {
    await pathBelow(root, file.input);
    await pathBelow(root, file.output);
    await pathBelow(root, damagedPath(file.output));
    await removePartialOutputs(file.output);
    await checkSelfContained(file.input, signal);
    const { transcript, text, captions } = job.words ? findWordFiles(file, job.words) : {};
    for (const path of [transcript, text, captions]) if (path) await pathBelow(root, path);
    const result = await cutFile(file, { ...job, signal, onProgress });
    // A dead worker's ffmpeg may have opened its file late. After a failure, such a file may be a live attempt's.
    if (isRetry && result.status !== 'failed') await removePartialOutputs(file.output);
    return result;
  } catch (error) {
    if (!(error instanceof HushcutError)) throw error;
    return { ...file, status: 'failed', code: error.code, message: error.message };
  }
}

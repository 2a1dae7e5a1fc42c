import { existsSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { basename, dirname, extname } from 'node:path';
import { HushcutError, type HushcutErrorCode, type Progress, removeSilence } from '@hushcut/core';
import { foldedPath } from '@hushcut/core/internal';
import { refuse } from '@hushcut/decide/internal';
import { withoutExtension } from './local/extensions.js';
import type { BatchFile, BatchOptions, BatchProgress, Figures, FileResult, Preparation, WordOptions } from './types.js';
import { findWordFiles, prepareWords, sidecarPaths } from './words.js';

export interface CutFileOptions extends Omit<BatchOptions, 'onProgress' | 'onResult'> {
  readonly onProgress?: (progress: Progress) => void;
  readonly prepare?: (file: BatchFile) => Promise<Preparation>;
}

/** Where the readable part of a damaged input goes, so that it never passes for a finished output. */
export function damagedPath(output: string): string {
  return `${withoutExtension(output)}.damaged${extname(output)}`;
}

const finishedOutputs = (output: string, words?: WordOptions): string[] =>
  [output, ...Object.values(sidecarPaths(output, words))].filter((path) => path !== undefined);

/** The names that a file's work may take. */
const outputsOf = (output: string, words?: WordOptions): string[] => [
  ...finishedOutputs(output, words),
  damagedPath(output),
];

/** The result of a file whose output is not to be replaced. Outputs take their names together, and only once complete. */
export function existingResult({ input, output }: BatchFile, words?: WordOptions): FileResult {
  const missing = finishedOutputs(output, words).find((path) => !existsSync(path));
  if (!missing) return { input, output, status: 'skipped' };
  const message = `${output} exists, but not ${basename(missing)}.\nThey are written only together, so cut it again.`;
  return { input, output, status: 'failed', code: 'OUTPUT_EXISTS', message };
}

export function refuseSharedOutputs(files: readonly BatchFile[], words?: WordOptions): void {
  const owners = new Map<string, string>();
  for (const { input, output } of files) {
    for (const path of outputsOf(output, words)) {
      const owner = owners.get(foldedPath(path));
      const next = 'Rename one, or cut them in separate batches.';
      if (owner) refuse(`${owner} and ${input} would share the output ${path}.\n${next}`);
      owners.set(foldedPath(path), input);
    }
  }
}

/** The same for every name of one file. */
const identify = (path: string): Promise<string | undefined> =>
  stat(path, { bigint: true }).then(
    ({ dev, ino }) => `${dev}:${ino}`,
    () => undefined,
  );

/** For the inputs that a file's own job knows nothing of: those of other files, or of another machine. */
export async function refuseReplacing(
  inputs: readonly string[],
  files: readonly BatchFile[],
  code: HushcutErrorCode,
  words?: WordOptions,
): Promise<void> {
  const spared = new Set(await Promise.all(inputs.map(identify)));
  spared.delete(undefined);
  for (const path of files.flatMap(({ output }) => outputsOf(output, words))) {
    if (!spared.has(await identify(path))) continue;
    const message = `the output ${path} is one of the inputs, which are never replaced.\nChoose another output folder.`;
    throw new HushcutError(code, message);
  }
}

export function checkJobs(jobs: number): void {
  if (!Number.isInteger(jobs) || jobs < 1) refuse(`the number of jobs must be a whole number from 1, not ${jobs}.`);
}

/** Throws any error but a `HushcutError` again. */
export function toFailure({ input, output }: BatchFile, error: unknown): FileResult {
  if (!(error instanceof HushcutError)) throw error;
  return { input, output, status: 'failed', code: error.code, message: error.message };
}

export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((cause: NodeJS.ErrnoException) => {
    const message = `cannot make the folder ${folder} (${cause.code}).\nChoose another output folder.`;
    throw new HushcutError('OUTPUT_UNWRITABLE', message, { cause });
  });
}

/** `percents` are those of the files that have not ended. */
export function batchProgress(fileCount: number, endedCount: number, percents: readonly number[]): BatchProgress {
  const sum = percents.reduce((all, percent) => all + percent, 100 * endedCount);
  return { fileCount, endedCount, percent: sum / fileCount };
}

export function figuresOf({ inputSeconds, outputSeconds, cutCount, cutWordCount }: Figures): Figures {
  return { inputSeconds, outputSeconds, cutCount, ...(cutWordCount !== undefined && { cutWordCount }) };
}

/** Cuts one file of a batch. A bad file is a `failed` result: this rejects only on abort or the unexpected. */
export async function cutFile({ input, output }: BatchFile, options: CutFileOptions = {}): Promise<FileResult> {
  const { cutting, words, documents = [], overwrite, signal, onProgress } = options;
  const warnings: string[] = [];
  const warn = (text: string): void => void warnings.push(text);
  const { prepare = words && ((file: BatchFile) => prepareWords(findWordFiles(file, words), { signal, warn })) } =
    options;
  signal?.throwIfAborted();
  try {
    await makeFolder(dirname(output));
    const isPrepared = overwrite || !existsSync(output);
    const { warnings: said = [], finish, ...own } = (isPrepared && (await prepare?.({ input, output }))) || {};
    warnings.push(...said);
    const result = await removeSilence({
      ...cutting,
      ...own,
      documents: [...documents, ...(own.documents ?? [])],
      input,
      output,
      overwrite,
      signal,
      damagedOutput: damagedPath(output),
      onProgress,
      onMessage: ({ level, text }) => {
        if (level === 'warning') warn(text);
      },
    });
    await finish?.(result);
    return { input, output, status: 'done', ...figuresOf(result), warnings };
  } catch (error) {
    signal?.throwIfAborted();
    const isThere = error instanceof HushcutError && error.code === 'OUTPUT_EXISTS' && existsSync(output);
    return isThere ? existingResult({ input, output }, words) : toFailure({ input, output }, error);
  }
}

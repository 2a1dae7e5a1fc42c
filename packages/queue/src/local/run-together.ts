import { dirname } from 'node:path';
import { HushcutError, removeSilenceTogether, type TogetherFile } from '@hushcut/core';
import { batchProgress, existingResult, figuresOf, makeFolder, refuseSharedOutputs, toFailure } from '../cut-file.js';
import type { BatchOptions, FileResult } from '../types.js';
import { checkEndings, findWordFiles, prepareWords } from '../words.js';

export interface TogetherBatchOptions extends BatchOptions {
  /** Find from the sound when each file without an `offsetSeconds` began. */
  readonly align?: boolean;
}

async function cutAll(files: readonly TogetherFile[], options: TogetherBatchOptions): Promise<FileResult[]> {
  const { cutting, words, documents = [], overwrite, signal, align, onProgress } = options;
  checkEndings(words);
  refuseSharedOutputs(files);
  const paths = files.map(({ input, output }) => ({ input, output }));
  const existing = paths.map((file, index) => existingResult(file, index === 0 ? words : undefined));
  if (!overwrite && existing.every(({ status }) => status === 'skipped')) return existing;
  for (const { output } of files) await makeFolder(dirname(output));
  const warnings = files.map((): string[] => []);
  const warn = (text: string): void => void warnings[0]?.push(text);
  const own = words && files[0] ? await prepareWords(findWordFiles(files[0], words), { signal, warn }) : {};
  const percents = files.map(() => 0);
  const results = await removeSilenceTogether({
    ...cutting,
    ...own,
    documents: [...documents, ...(own.documents ?? [])],
    files,
    overwrite,
    signal,
    align,
    onProgress({ fileIndex, percent = 0, download }) {
      percents[fileIndex] = percent;
      const inHand = percents.filter((each) => each !== 100);
      const progress = batchProgress(files.length, files.length - inHand.length, inHand);
      onProgress?.({ ...progress, ...(download && { download }) });
    },
    onMessage({ level, text, fileIndex = 0 }) {
      if (level === 'warning') warnings[fileIndex]?.push(text);
    },
  });
  return results.map(({ offsetSeconds, driftSeconds, gaps, ...result }, index) => ({
    ...(paths[index] as TogetherFile),
    status: 'done',
    ...figuresOf(result),
    offsetSeconds,
    driftSeconds,
    gaps,
    warnings: warnings[index] ?? [],
  }));
}

/**
 * Gives the files the same cuts. They succeed or fail as one, and are skipped only if all their outputs exist. The
 * transcript lies beside the first, and the captions go beside its result.
 */
export async function runTogether(
  files: readonly TogetherFile[],
  options: TogetherBatchOptions = {},
): Promise<FileResult[]> {
  const results = await cutAll(files, options).catch((error: unknown): FileResult[] => {
    options.signal?.throwIfAborted();
    if (error instanceof HushcutError && error.code === 'INVALID_OPTION') throw error;
    return files.map((file) => toFailure(file, error));
  });
  for (const result of results) options.onResult?.(result);
  return results;
}

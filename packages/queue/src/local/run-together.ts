import { dirname } from 'node:path';
import { HushcutError, removeSilenceTogether, type TogetherFile } from '@hushcut/core';
import { figuresOf, isDone, makeFolder, spareDocuments } from '../cut-file.js';
import type { BatchOptions, FileResult } from '../types.js';
import { checkEndings, findWordFiles, prepareWords } from '../words.js';

export interface TogetherBatchOptions extends BatchOptions {
  /** Find from the sound when each file without an `offsetSeconds` began. */
  readonly align?: boolean;
}

async function cutAll(files: readonly TogetherFile[], options: TogetherBatchOptions): Promise<FileResult[]> {
  const { cutting, words, overwrite, signal, align, onProgress } = options;
  checkEndings(words);
  const paths = files.map(({ input, output }) => ({ input, output }));
  if (!overwrite && files.every((file, index) => isDone(file, index === 0 ? words : undefined))) {
    return paths.map((file) => ({ ...file, status: 'skipped' }));
  }
  for (const file of files) {
    await spareDocuments(file, options);
    await makeFolder(dirname(file.output));
  }
  const { warnings: said = [], ...own } =
    words && files[0] ? await prepareWords(findWordFiles(files[0], words), signal) : {};
  const warnings = files.map((_, index) => (index === 0 ? [...said] : []));
  const percents = files.map(() => 0);
  const results = await removeSilenceTogether({
    ...cutting,
    ...own,
    files,
    overwrite,
    signal,
    align,
    onProgress({ fileIndex, percent = 0 }) {
      percents[fileIndex] = percent;
      const endedCount = percents.filter((each) => each === 100).length;
      const done = percents.reduce((sum, each) => sum + each);
      onProgress?.({ fileCount: files.length, endedCount, percent: done / files.length });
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
    if (!(error instanceof HushcutError) || error.code === 'INVALID_OPTION') throw error;
    return files.map(({ input, output }) => ({
      input,
      output,
      status: 'failed',
      code: error.code,
      message: error.message,
    }));
  });
  for (const result of results) options.onResult?.(result);
  return results;
}

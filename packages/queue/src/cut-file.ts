import { existsSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { type DetectResult, HushcutError, removeSilence } from '@hushcut/core';
import { withoutExtension } from './local/extensions.js';
import type { BatchFile, BatchOptions, FileResult, Preparation } from './types.js';
import { captionsPath, prepareBeside } from './words.js';

interface CutFileOptions extends Pick<BatchOptions, 'cutting' | 'words' | 'documents' | 'overwrite' | 'signal'> {
  readonly onProgress?: (percent: number) => void;
  readonly prepare?: (file: BatchFile) => Promise<Preparation>;
}

/** Where the readable part of a damaged input goes, so that it never passes for a finished output. */
export function damagedPath(output: string): string {
  return `${withoutExtension(output)}.damaged${extname(output)}`;
}

/** The same for every name of one file. */
export const identify = (path: string): Promise<string | undefined> =>
  stat(path, { bigint: true }).then(
    ({ dev, ino }) => `${dev}:${ino}`,
    () => undefined,
  );

export async function spareDocuments({ output }: BatchFile, { words, documents = [] }: BatchOptions): Promise<void> {
  const spared = await Promise.all(documents.map(identify));
  for (const path of [output, damagedPath(output), captionsPath(output, words)]) {
    const identity = path && (await identify(path));
    if (!identity || !spared.includes(identity)) continue;
    throw new HushcutError(
      'OUTPUT_IS_INPUT',
      `${path} is an input, which is never replaced.\nChoose another output folder.`,
    );
  }
}

export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((cause: NodeJS.ErrnoException) => {
    const message = `cannot make the folder ${folder} (${cause.code}).\nChoose another output folder.`;
    throw new HushcutError('OUTPUT_UNWRITABLE', message, { cause });
  });
}

type Figures = Pick<DetectResult, 'inputSeconds' | 'outputSeconds' | 'cutCount' | 'cutWordCount'>;

export function figuresOf({ inputSeconds, outputSeconds, cutCount, cutWordCount }: Figures): Figures {
  return { inputSeconds, outputSeconds, cutCount, ...(cutWordCount !== undefined && { cutWordCount }) };
}

/** Cuts one file of a batch. A bad file is a `failed` result: this rejects only on abort or the unexpected. */
export async function cutFile({ input, output }: BatchFile, options: CutFileOptions = {}): Promise<FileResult> {
  const { cutting, words, documents, overwrite, signal, onProgress } = options;
  const { prepare = words && ((file: BatchFile) => prepareBeside(file, words, overwrite)) } = options;
  signal?.throwIfAborted();
  try {
    await spareDocuments({ input, output }, { words, documents });
    await makeFolder(dirname(output));
    const own = overwrite || !existsSync(output) ? await prepare?.({ input, output }) : undefined;
    const warnings = [...(own?.warnings ?? [])];
    const result = await removeSilence({
      ...cutting,
      ...(own && { transcript: own.transcript }),
      input,
      output,
      overwrite,
      signal,
      damagedOutput: damagedPath(output),
      onProgress: ({ percent }) => {
        if (percent !== undefined) onProgress?.(percent);
      },
      onMessage: ({ level, text }) => {
        if (level === 'warning') warnings.push(text);
      },
    });
    await own?.finish?.(result);
    return { input, output, status: 'done', ...figuresOf(result), warnings };
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error instanceof HushcutError)) throw error;
    // An output takes its name only once complete.
    if (error.code === 'OUTPUT_EXISTS' && existsSync(output)) return { input, output, status: 'skipped' };
    return { input, output, status: 'failed', code: error.code, message: error.message };
  }
}

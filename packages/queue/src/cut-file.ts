import { existsSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { type DetectResult, HushcutError, removeSilence } from '@hushcut/core';
import { foldedPath } from '@hushcut/core/internal';
import { refuse } from '@hushcut/decide/internal';
import { withoutExtension } from './local/extensions.js';
import type { BatchFile, BatchOptions, FileResult, Preparation, WordOptions } from './types.js';
import { captionsPath, checkEndings, findWordFiles, prepareWords } from './words.js';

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

/** The names that a file's work may take. */
export const outputsOf = ({ output }: BatchFile, words?: WordOptions): string[] => [
  damagedPath(output),
  ...finishedOutputs(output, words),
];

const finishedOutputs = (output: string, words?: WordOptions): string[] =>
  [output, captionsPath(output, words)].filter((path) => path !== undefined);

/** Outputs take their names together, and only once complete. */
export const isDone = ({ output }: BatchFile, words?: WordOptions): boolean =>
  finishedOutputs(output, words).every((path) => existsSync(path));

export function refuseSharedOutputs(files: readonly BatchFile[], words?: WordOptions): void {
  checkEndings(words);
  const owners = new Map<string, string>();
  for (const file of files) {
    for (const path of outputsOf(file, words).toReversed()) {
      const owner = owners.get(foldedPath(path));
      const next = 'Rename one, or cut them in separate batches.';
      if (owner) refuse(`${owner} and ${file.input} would share the output ${path}.\n${next}`);
      owners.set(foldedPath(path), file.input);
    }
  }
}

export async function spareDocuments(file: BatchFile, { words, documents = [] }: BatchOptions): Promise<void> {
  const spared = await Promise.all(documents.map(identify));
  for (const path of outputsOf(file, words)) {
    const identity = await identify(path);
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
  const { prepare = words && ((file: BatchFile) => prepareWords(findWordFiles(file, words), signal)) } = options;
  signal?.throwIfAborted();
  try {
    await spareDocuments({ input, output }, { words, documents });
    await makeFolder(dirname(output));
    const isPrepared = overwrite || !existsSync(output);
    const { warnings: said = [], finish, ...own } = (isPrepared && (await prepare?.({ input, output }))) || {};
    const warnings = [...said];
    const result = await removeSilence({
      ...cutting,
      ...own,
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
    await finish?.(result);
    return { input, output, status: 'done', ...figuresOf(result), warnings };
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error instanceof HushcutError)) throw error;
    if (error.code === 'OUTPUT_EXISTS' && existsSync(output)) {
      if (isDone({ input, output }, words)) return { input, output, status: 'skipped' };
      const message = `${output} exists, but not its captions.\nThey are written only with it, so cut it again.`;
      return { input, output, status: 'failed', code: error.code, message };
    }
    return { input, output, status: 'failed', code: error.code, message: error.message };
  }
}

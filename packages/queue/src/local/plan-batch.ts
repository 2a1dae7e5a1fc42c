import { join, resolve } from 'node:path';
import { checkRemoveOptions } from '@hushcut/core';
import { refuse } from '@hushcut/decide/internal';
import { refuseReplacing } from '../cut-file.js';
import type { BatchFile } from '../types.js';
import { outputName } from './extensions.js';
import { findRecordings } from './walk.js';

export interface PlanOptions {
  /** Files, and folders to search. */
  readonly inputs: readonly string[];
  /** Gets the tree of each folder, and each file that is named by itself. */
  readonly outDir: string;
  /** For every output, such as `mp3`. Default: the input's, where hushcut writes it. */
  readonly extension?: string;
}

/** Finds the recordings and names their outputs. It writes nothing, and refuses an output that is one of them. */
export async function planBatch(options: PlanOptions): Promise<BatchFile[]> {
  if (!options.outDir || options.inputs.includes('')) {
    refuse('an input or the output folder has an empty name.\nWrite . for here.');
  }
  const outDir = resolve(options.outDir);
  const extension = options.extension?.replace(/^\./, '');
  if (extension !== undefined) {
    if (!/^\w+$/.test(extension)) refuse(`"${extension}" is not an extension.\nGive one such as mp4 or mp3.`);
    checkRemoveOptions({ output: `NAME.${extension}` });
  }
  // Keyed, so that a file which is named twice is cut once.
  const found = new Map<string, BatchFile>();
  for (const path of options.inputs) {
    for await (const { input, name } of findRecordings(resolve(path), outDir)) {
      const output = join(outDir, outputName(name, extension));
      found.set(`${input}\0${output}`, { input, output });
    }
  }
  const files = [...found.values()];
  const inputs = files.map(({ input }) => input);
  await refuseReplacing(inputs, files, 'INVALID_OPTION');
  return files;
}

import { OutputFile } from './output-file.js';

export interface ReserveOptions {
  /** Allow replacing an existing file. */
  readonly overwrite?: boolean;
  /** Files that are never replaced, under any of their names. */
  readonly inputs?: readonly string[];
}

export interface ReservedOutput {
  /** Writes the file, which takes its name only once it is complete. Text is written as UTF-8. */
  save(content: string | Uint8Array | AsyncIterable<Uint8Array>): Promise<void>;
}

/** Checks now, before any work, that `path` can be written and would replace nothing it must not. Leaves no file. */
export async function reserveOutput(path: string, options: ReserveOptions = {}): Promise<ReservedOutput> {
  const file = await OutputFile.reserve(path, options);
  return {
    async save(content) {
      try {
        await file.write(content);
        await file.commit();
      } finally {
        await file.discard();
      }
    },
  };
}

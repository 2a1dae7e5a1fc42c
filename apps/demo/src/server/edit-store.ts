import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { z } from 'zod';
import type { Edits } from '../api.js';
import { refuse } from './http.js';
import type { Source } from './source.js';

const spans = z.array(z.object({ start: z.number().min(0), end: z.number() }).refine(({ start, end }) => end > start));
export const editsSchema = z.object({ keep: spans, cut: spans });
const stored = editsSchema.extend({ version: z.literal(1) });

/** Keeps each recording's edits in a small file, which outlives the server and any browser. */
export class EditStore {
  readonly #inTurn = pLimit(1);

  constructor(readonly folder: string) {}

  read(source: Source): Promise<Edits> {
    return this.#inTurn(() => this.#read(this.#pathOf(source)));
  }

  write(source: Source, edits: Edits): Promise<void> {
    const path = this.#pathOf(source);
    return this.#inTurn(async () => {
      // What cannot be read, such as a later version's file, is not replaced.
      await this.#read(path);
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      const partial = `${path}.${randomUUID()}`;
      await writeFile(partial, JSON.stringify({ version: 1, name: source.recording.name, ...edits }));
      await rename(partial, path);
    });
  }

  #pathOf({ fingerprint }: Source): string {
    return join(this.folder, `${fingerprint}.json`);
  }

  async #read(path: string): Promise<Edits> {
    try {
      const { keep, cut } = stored.parse(JSON.parse((await readFile(path, 'utf8')).replace(/^\uFEFF/, '')));
      return { keep, cut };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { keep: [], cut: [] };
      return refuse(
        409,
        `The edits in ${path} cannot be read, so new ones are not stored.\nUpdate hushcut, or move that file away.`,
      );
    }
  }
}

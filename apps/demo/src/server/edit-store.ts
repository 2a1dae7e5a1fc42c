import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { reserveOutput } from '@hushcut/core';
import { lock } from 'proper-lockfile';
import * as z from 'zod';
import { type NamedTranscript, type SavedEdits, savedEdits, transcriptSchema } from '../api.js';
import { refuse } from './http.js';

/** Long enough for the lock of a server that was killed to go stale. */
const LOCK_RETRIES = { retries: 60, minTimeout: 10, maxTimeout: 300 };

/** One kind of file, of which a recording may have one. */
export interface Kind<Content> {
  readonly what: string;
  readonly ending: string;
  /** The one that is written. Those before it are read too. */
  readonly version: number;
  readonly schema: z.core.$ZodType<Content>;
}

export const EDITS: Kind<SavedEdits & { name?: string }> = {
  what: 'edits',
  ending: '.json',
  version: 3,
  schema: savedEdits,
};

export const TRANSCRIPT: Kind<NamedTranscript & { isFromFlag?: boolean }> = {
  what: 'words',
  ending: '.words.json',
  version: 1,
  schema: z.object({ name: z.string(), transcript: transcriptSchema, isFromFlag: z.boolean().optional() }),
};

/** Both are absent where there is no file. */
export interface Stored<Content> {
  readonly content?: Content;
  /** Of the file's text, so it changes whoever writes that. */
  readonly revision?: string;
}

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Keeps each recording's edits and transcript in small files, which outlive the server and any browser. */
export class EditStore {
  constructor(readonly folder: string) {}

  has(fingerprint: string): boolean {
    return [EDITS, TRANSCRIPT].some((kind) => existsSync(this.#pathOf(fingerprint, kind)));
  }

  async read<Content>(fingerprint: string, kind: Kind<Content>): Promise<Stored<Content>> {
    const path = this.#pathOf(fingerprint, kind);
    try {
      const text = await readFile(path, 'utf8');
      const json: unknown = JSON.parse(text.replace(/^\uFEFF/, ''));
      z.object({ version: z.int().min(1).max(kind.version) }).parse(json);
      return { content: z.parse(kind.schema, json), revision: digestOf(text) };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {};
      const cause = `The ${kind.what} in ${path} cannot be read, so new ones are not stored`;
      return refuse(409, `${cause}.\nUpdate hushcut, or move that file away.`);
    }
  }

  /** Writes what `change` makes of a file, if anything, while no other server can. `null` removes it. One that cannot be read stays. */
  async update<Content>(
    fingerprint: string,
    kind: Kind<Content>,
    change: (stored: Stored<Content>) => Content | null | undefined,
  ): Promise<Stored<Content>> {
    const path = this.#pathOf(fingerprint, kind);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    // By default, a lock that was lost while the machine slept would end the process.
    const release = await lock(path, { realpath: false, retries: LOCK_RETRIES, onCompromised: () => {} });
    try {
      const stored = await this.read(fingerprint, kind);
      const content = change(stored);
      if (content === null) return await rm(path, { force: true }).then(() => ({}));
      if (!content) return stored;
      const text = JSON.stringify({ version: kind.version, ...content });
      await (await reserveOutput(path, { overwrite: true })).save(text);
      return { content, revision: digestOf(text) };
    } finally {
      await release();
    }
  }

  #pathOf(fingerprint: string, { ending }: Kind<unknown>): string {
    return join(this.folder, fingerprint + ending);
  }
}

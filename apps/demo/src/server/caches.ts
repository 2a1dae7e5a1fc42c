import { statSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LRUCache } from 'lru-cache';
import { digestOf } from './edit-store.js';

/** `forceFetch(key, { context: make })` gives what is in memory or on its way, or else what `make` gives. */
export function memoryCache<T extends object>(max: number): LRUCache<string, T, () => Promise<T>> {
  // Whoever waits for an entry still gets it if it is pushed out meanwhile.
  return new LRUCache({ max, ignoreFetchAbort: true, fetchMethod: (_key, _stale, { context: make }) => make() });
}

const DIGEST_LENGTH = 64;
const OWN_NAME = /^[0-9a-f]{64}$/;

/**
 * Texts on disk, of which those that were used longest ago go first. Each starts with a digest of its key and itself,
 * so one that is broken or half written counts as absent. So does one that another build of hushcut wrote.
 */
export class DiskCache {
  readonly #build = `${import.meta.url} ${statSync(fileURLToPath(import.meta.url)).mtimeMs}`;

  constructor(
    readonly folder: string,
    readonly maxBytes: number,
  ) {}

  async read(key: string): Promise<string | undefined> {
    const path = join(this.folder, digestOf(key));
    const stored = await readFile(path, 'utf8').catch(() => '');
    const text = stored.slice(DIGEST_LENGTH);
    if (!stored.startsWith(digestOf(this.#build + key + text))) return undefined;
    await utimes(path, new Date(), new Date()).catch(() => {});
    return text;
  }

  /** A full or read-only disk only costs time, so this never fails. */
  async write(key: string, text: string): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeFile(join(this.folder, digestOf(key)), digestOf(this.#build + key + text) + text);
      await this.#trim();
    } catch {}
  }

  async #trim(): Promise<void> {
    const paths = (await readdir(this.folder))
      .filter((name) => OWN_NAME.test(name))
      .map((name) => join(this.folder, name));
    const files = await Promise.all(paths.map(async (path) => ({ path, stats: await stat(path) })));
    let bytes = 0;
    for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      bytes += stats.size;
      if (bytes > this.maxBytes) await rm(path, { force: true });
    }
  }
}

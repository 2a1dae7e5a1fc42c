import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import envPaths from 'env-paths';

const MAX_BYTES = 250e6;
const DIGEST_LENGTH = 64;
const OWN_NAME = /^[0-9a-f]{64}$/;

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/**
 * Texts on disk, of which those that were used longest ago go first. Each starts with a digest of its key and itself,
 * so one that is broken or half written counts as absent.
 */
export class DiskCache {
  constructor(
    readonly folder = join(envPaths('hushcut', { suffix: '' }).cache, 'measurements'),
    readonly maxBytes = MAX_BYTES,
  ) {}

  async read(key: string): Promise<string | undefined> {
    const path = join(this.folder, digestOf(key));
    const stored = await readFile(path, 'utf8').catch(() => '');
    const text = stored.slice(DIGEST_LENGTH);
    if (!stored.startsWith(digestOf(key + text))) return undefined;
    await utimes(path, new Date(), new Date()).catch(() => {});
    return text;
  }

  /** A full or read-only disk only costs time, so this never fails. */
  async write(key: string, text: string): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeFile(join(this.folder, digestOf(key)), digestOf(key + text) + text);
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

import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { HushcutError } from '@hushcut/core';
import envPaths from 'env-paths';
import pLimit, { type LimitFunction } from 'p-limit';
import { refuse } from './http.js';
import type { Source } from './source.js';

const MAX_ANALYSES = 3;

/** Where the user's data and caches are kept on this system. */
export const FOLDERS = envPaths('hushcut', { suffix: '' });

/** The server's own folder, the recordings that are open, and the jobs that use them. */
export class Workspace {
  readonly #folder = mkdtempSync(resolve(tmpdir(), 'hushcut-demo-'));
  readonly #userNames = new Map<string, string>();
  readonly #sources = new Map<string, Source>();
  readonly #jobs = new Set<Promise<unknown>>();
  readonly #limit = pLimit(MAX_ANALYSES);
  readonly #stop = new AbortController();
  readonly #remove = (): void => rmSync(this.#folder, { recursive: true, force: true });
  readonly signal = this.#stop.signal;
  #usedBytes = 0;

  /** `maxDiskBytes` is for uploads and previews together. */
  constructor(readonly maxDiskBytes: number) {
    setMaxListeners(0, this.signal);
    process.on('exit', this.#remove);
  }

  /** A new path for the file that the user knows as `userName`. */
  reserve(userName: string, suffix = ''): { id: string; path: string } {
    // The library tells a recorder's parts by names that differ only in their numbers.
    const likeness = userName.replace(/\W/g, '_').slice(0, 100);
    const path = join(this.#folder, `${this.#userNames.size}-${likeness}${suffix}`);
    this.#userNames.set(path, userName);
    return { id: randomUUID(), path };
  }

  /** From now on, routes reach it by its id. */
  add(source: Source): Source {
    this.#sources.set(source.recording.id, source);
    return source;
  }

  sourceOf(id = ''): Source {
    return this.#sources.get(id) ?? refuse(404, 'That file is no longer here.\nOpen it again.');
  }

  hasRoomFor(bytes: number): boolean {
    return this.#usedBytes + bytes <= this.maxDiskBytes;
  }

  /** Counts bytes that are about to be written, or with a negative number, gives them back. */
  claim(bytes: number): void {
    if (!this.hasRoomFor(bytes)) {
      const cause = `Uploads and previews may take ${(this.maxDiskBytes / 1e6).toLocaleString('en')} MB of disk, and this would pass that`;
      throw new HushcutError(
        'LIMIT_EXCEEDED',
        `${cause}.\nDownload your results, then start again with hushcut ui FILE.`,
      );
    }
    this.#usedBytes += bytes;
  }

  /** Puts the user's names in place of our paths. */
  reword(text: string): string {
    for (const [path, name] of this.#userNames) text = text.replaceAll(path, () => name);
    return text.replaceAll(this.#folder + sep, '').replaceAll(this.#folder, 'the work folder');
  }

  /** Makes `close` wait for a job, which must heed `signal`. */
  track<T>(job: Promise<T>): Promise<T> {
    this.#jobs.add(job);
    return job.finally(() => this.#jobs.delete(job));
  }

  /** Runs a job when its turn comes, in the common line or in another. */
  queue<T>(job: (signal: AbortSignal) => Promise<T>, line: LimitFunction = this.#limit): Promise<T> {
    return this.track(
      line(() => {
        this.signal.throwIfAborted();
        return job(this.signal);
      }),
    );
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await Promise.allSettled(this.#jobs);
    this.#remove();
    process.off('exit', this.#remove);
  }
}

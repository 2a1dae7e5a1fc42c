import { createHash, randomBytes } from 'node:crypto';
import { link, lstat, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { refuse } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';

const UNWRITABLE_REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist.\nCreate the folder first',
  ENOTDIR: 'its folder does not exist.\nCreate the folder first',
  EACCES: 'you may not write to its folder.\nChoose another folder',
  EPERM: 'you may not write to its folder.\nChoose another folder',
  EROFS: 'its disk is read-only.\nChoose another folder',
  ENOSPC: 'its disk is full.\nFree some space, or write to another disk',
  ENAMETOOLONG: 'its name is too long.\nChoose a shorter one',
};

function unwritable(name: string, cause: NodeJS.ErrnoException): HushcutError {
  const reason = UNWRITABLE_REASONS[cause.code ?? ''] ?? `${cause.message}.\nChoose another place`;
  return new HushcutError('OUTPUT_UNWRITABLE', `cannot write ${name}: ${reason}.`, { cause });
}

const refuseAs = (name: string) => (cause: NodeJS.ErrnoException) => Promise.reject(unwritable(name, cause));

function alreadyExists(name: string): HushcutError {
  return new HushcutError('OUTPUT_EXISTS', `${name} already exists.\nChoose another name, or allow overwriting.`);
}

const orNothing = <T>(promise: Promise<T>): Promise<T | undefined> => promise.catch(() => undefined);

/** Some disks tell neither case nor Unicode forms apart. */
export const foldedPath = (path: string): string => path.normalize('NFC').toLowerCase();

/** Where a name leads, whether or not the file exists yet. */
async function destinationOf(name: string): Promise<string> {
  const folder = (await orNothing(realpath(dirname(name)))) ?? resolve(dirname(name));
  return (await orNothing(realpath(name))) ?? join(folder, basename(name));
}

function partialPrefix(path: string): string {
  return `.hushcut-${createHash('sha256').update(basename(path)).digest('hex').slice(0, 16)}-`;
}

/**
 * Removes the hidden files that killed runs left on their way to `output`. Every run writes a file of its own, so one
 * that is still alive can fail through this, but cannot damage the output.
 */
export async function removePartialOutputs(output: string): Promise<void> {
  const path = await destinationOf(output);
  const prefix = partialPrefix(path);
  for (const name of (await orNothing(readdir(dirname(path)))) ?? []) {
    if (name.startsWith(prefix) && name.endsWith('.part')) await rm(join(dirname(path), name), { force: true });
  }
}

/** A file that is written under a hidden name beside its own, and takes its own only once complete. */
export class OutputFile {
  /** Where to write. Nothing is there yet. */
  readonly partialPath: string;
  readonly #path: string;
  readonly #overwrite: boolean;

  private constructor(
    readonly name: string,
    path: string,
    overwrite: boolean,
  ) {
    this.#path = path;
    this.#overwrite = overwrite;
    this.partialPath = join(dirname(path), `${partialPrefix(path)}${randomBytes(6).toString('hex')}.part`);
  }

  /** Checks now, before any work, that the file can be written and would replace nothing that it must not. */
  static async reserve(name: string, options: ReserveOptions, others: readonly OutputFile[] = []): Promise<OutputFile> {
    const { overwrite = false, inputs = [] } = options;
    const path = await destinationOf(name);
    const twin = others.find((other) => foldedPath(other.#path) === foldedPath(path));
    if (twin) refuse(`${twin.name} and ${name} are one file, named for two outputs.\nGive one of them another name.`);
    const existing = await lstat(path, { bigint: true }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw unwritable(name, error);
    });
    if (existing) {
      const read = await Promise.all(inputs.map((input) => orNothing(stat(input, { bigint: true }))));
      if (read.some((stats) => stats?.dev === existing.dev && stats.ino === existing.ino)) {
        const cause = `${name} is the input, which is never replaced`;
        throw new HushcutError('OUTPUT_IS_INPUT', `${cause}.\nChoose another name.`);
      }
      if (!existing.isFile()) {
        throw new HushcutError('OUTPUT_UNWRITABLE', `${name} exists and is not a plain file.\nChoose another name.`);
      }
      if (!overwrite) throw alreadyExists(name);
    }
    const file = new OutputFile(name, path, overwrite);
    await file.write('');
    await file.discard();
    return file;
  }

  async write(content: string | Uint8Array | AsyncIterable<Uint8Array>): Promise<void> {
    await writeFile(this.partialPath, content, { flag: 'wx' }).catch((error: NodeJS.ErrnoException) => {
      // An error that no system call gave comes from whatever makes the content.
      throw error?.syscall ? unwritable(this.name, error) : error;
    });
  }

  async commit(): Promise<void> {
    if (!this.#overwrite) {
      // Unlike a rename, a link fails if the name was taken meanwhile. Some file systems have no links.
      if (await orNothing(link(this.partialPath, this.#path).then(() => true))) return this.discard();
      if (await orNothing(lstat(this.#path))) throw alreadyExists(this.name);
    }
    await rename(this.partialPath, this.#path).catch(refuseAs(this.name));
  }

  /** Gives all the files their names, or none: if one fails, whatever the others replaced is put back. */
  static async commitAll(files: readonly OutputFile[]): Promise<void> {
    const undos: (() => Promise<void>)[] = [];
    const spare = (file: OutputFile): string => `${file.partialPath}.old`;
    try {
      for (const file of files) {
        // Nothing can fail after the last, so what it replaces needs no spare.
        if (file !== files.at(-1) && file.#overwrite && (await orNothing(lstat(file.#path)))?.isFile()) {
          // A link leaves the old file its name, should this process be killed.
          await link(file.#path, spare(file))
            .catch(() => rename(file.#path, spare(file)))
            .catch(refuseAs(file.name));
          undos.push(() => rename(spare(file), file.#path).then(() => rm(spare(file), { force: true })));
          await file.commit();
        } else {
          await file.commit();
          undos.push(() => rm(file.#path));
        }
      }
    } catch (error) {
      await Promise.allSettled(undos.map((undo) => undo()));
      throw error;
    }
    for (const file of files) await rm(spare(file), { force: true });
  }

  /** Completes the file under another name on the same disk, replacing any file there but one of `inputs`. */
  async commitAs(name: string, inputs: readonly string[]): Promise<void> {
    await OutputFile.reserve(name, { overwrite: true, inputs });
    await rename(this.partialPath, name).catch(refuseAs(name));
  }

  /** Does nothing after `commit`. */
  async discard(): Promise<void> {
    await rm(this.partialPath, { force: true });
  }
}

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

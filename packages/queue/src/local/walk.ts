import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, relative, sep } from 'node:path';
import { HushcutError } from '@hushcut/core';
import { isRecordingName } from './extensions.js';

const isWithin = (folder: string, path: string): boolean => join(path, sep).startsWith(join(folder, sep));
const isHidden = (name: string): boolean => name.startsWith('.') || name === 'lost+found';

function refuse(path: string, cause: NodeJS.ErrnoException): never {
  if (cause.code === 'ENOENT' || cause.code === 'ENOTDIR') {
    throw new HushcutError('INPUT_NOT_FOUND', `${path} does not exist.\nCheck its name.`, { cause });
  }
  const message = `cannot read ${path} (${cause.code}).\nCheck its permissions, or name the other inputs alone.`;
  throw new HushcutError('INPUT_UNREADABLE', message, { cause });
}

/** `ancestors` and `excluded` are real paths. */
async function* walk(folder: string, ancestors: readonly string[], excluded?: string): AsyncGenerator<string> {
  const names = await readdir(folder).catch((error) => refuse(folder, error));
  for (const name of names.sort()) {
    if (isHidden(name)) continue;
    const path = join(folder, name);
    const [real, stats] = await Promise.all([realpath(path), stat(path)]).catch(() => []);
    if (real && excluded && isWithin(excluded, real)) continue;
    if (real && stats?.isDirectory()) {
      const isLoop = ancestors.some((ancestor) => isWithin(real, ancestor));
      if (!isLoop) yield* walk(path, [...ancestors, real], excluded);
    } else if (isRecordingName(name) && (!stats || stats.isFile())) {
      // A broken link is listed, so that it is reported as a failure.
      yield path;
    }
  }
}

/** The file itself, or the recordings in the folder, each with its name below what was given. Paths are absolute. */
export async function* findRecordings(path: string, outDir: string): AsyncGenerator<{ input: string; name: string }> {
  const stats = await stat(path).catch((error) => refuse(path, error));
  if (!stats.isDirectory()) return yield { input: path, name: basename(path) };
  const real = await realpath(path);
  const realOutDir = await realpath(outDir).catch(() => undefined);
  // A folder that was asked for is read even if it lies in the output folder.
  const excluded = realOutDir && !isWithin(realOutDir, real) ? realOutDir : undefined;
  for await (const input of walk(path, [real], excluded)) yield { input, name: relative(path, input) };
}

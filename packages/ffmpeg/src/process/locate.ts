import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { HushcutError } from '@hushcut/error';
import which from 'which';

export type Program = 'ffmpeg' | 'ffprobe';

const executableAt = (path: string): string | null => which.sync(path, { nothrow: true, pathExt: '.exe' });

/** Left to itself, `which` would also look in the current folder, which may hold anyone's files. */
function findOnPath(name: string): string | null | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return folders.map((folder) => executableAt(join(folder, name))).find(Boolean);
}

function findBundled(program: Program): string | undefined {
  try {
    const { path } = createRequire(import.meta.url)(`@${program}-installer/${program}`) as { path: string };
    // The package sets this bit in an install script, which npm may not have run.
    if (!executableAt(path)) chmodSync(path, 0o755);
    return path;
  } catch {
    return undefined;
  }
}

/** Looks at the environment's override, then PATH, then the optional dependency. */
export function locate(program: Program): { path: string; isBundled: boolean } {
  const variable = `HUSHCUT_${program.toUpperCase()}`;
  const override = process.env[variable];
  if (override) {
    const path = /[\\/]/.test(override) ? executableAt(resolve(override)) : findOnPath(override);
    if (path) return { path, isBundled: /@ff(mpeg|probe)-installer/.test(path) };
    throw new HushcutError(
      'FFMPEG_NOT_FOUND',
      `${variable} is set to ${override}, which is not an executable file.\nPoint it at ${program}, or unset it.`,
    );
  }
  const installed = findOnPath(program);
  const path = installed ?? findBundled(program);
  if (path) return { path, isBundled: !installed };
  throw new HushcutError(
    'FFMPEG_NOT_FOUND',
    `${program} was not found.\nInstall ffmpeg (https://ffmpeg.org/download.html), or set ${variable} to its path.`,
  );
}

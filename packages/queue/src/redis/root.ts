import { lstat, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { HushcutError, type Settings } from '@hushcut/core';

/** The root with its links followed. */
export async function openRoot(root: string): Promise<string> {
  const stats = await stat(root).catch(() => undefined);
  if (stats?.isDirectory()) return realpath(root);
  throw new HushcutError('INVALID_OPTION', `the root, ${root}, is not a folder.\nCheck that the storage is mounted.`);
}

/** Follows the links in as much of the path as exists. A link that leads nowhere gives nothing. */
async function followLinks(path: string): Promise<string | undefined> {
  const real = await realpath(path).catch(() => undefined);
  if (real) return real;
  const stats = await lstat(path).catch(() => undefined);
  if (stats?.isSymbolicLink() || dirname(path) === path) return undefined;
  const folder = await followLinks(dirname(path));
  return folder && join(folder, basename(path));
}

/** The way from an opened root to `path`, with `/` between its parts and no link among them. */
export async function pathBelow(root: string, path: string): Promise<string> {
  const real = await followLinks(resolve(path));
  const way = real ? relative(root, real) : '';
  const parts = way.split(sep);
  if (way && parts[0] !== '..' && !isAbsolute(way)) return parts.join('/');
  throw new HushcutError(
    'OUTSIDE_ROOT',
    `${path} does not lead to a place inside the root, ${root}.\nKeep recordings and outputs below the root.`,
  );
}

/** The settings, with other paths to their intro and outro. */
export async function withPaths(cutting: Settings, move: (path: string) => Promise<string>): Promise<Settings> {
  const { intro, outro, ...others } = cutting;
  return { ...others, ...(intro && { intro: await move(intro) }), ...(outro && { outro: await move(outro) }) };
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readManifest } from '../workspaces.mjs';

/** Where the root package has drifted from the command that it ships, or the lockfile names a host. */
export function findManifestProblems(root) {
  const [own, cli] = [root, join(root, 'packages/cli')].map(readManifest);
  const drifted = ['version', 'dependencies', 'optionalDependencies', 'peerDependencies']
    .filter((field) => !isDeepStrictEqual(own[field], cli[field]))
    .map((field) => `package.json and packages/cli/package.json must have the same "${field}".`);

  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const hosted = Object.entries(packages)
    .filter(([, { resolved }]) => resolved?.includes('://'))
    .map(([name]) => `package-lock.json names a host for ${name}. Run npm install with this repository's .npmrc.`);
  return [...drifted, ...hosted];
}

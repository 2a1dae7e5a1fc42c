import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../workspaces.mjs';

export const RELEASES = join(ROOT, 'released');

/** The file of a release's api/ folder that holds an entry's snapshot. */
export const snapshotFileName = (specifier) => `${specifier.replace('@hushcut/', '').replaceAll('/', '.')}.txt`;
const specifierOf = (fileName) => `@hushcut/${fileName.replace(/\.txt$/, '').replaceAll('.', '/')}`;

/** What scripts/freeze.mjs kept of each release. */
export function readReleases() {
  const versions = readdirSync(RELEASES);
  assert.ok(versions.length > 0, `${RELEASES} holds no release.`);
  return versions.map((version) => {
    const read = (...names) => readFileSync(join(RELEASES, version, ...names), 'utf8');
    const snapshots = readdirSync(join(RELEASES, version, 'api')).map((name) => [specifierOf(name), read('api', name)]);
    return {
      version,
      snapshots: Object.fromEntries(snapshots),
      flags: JSON.parse(read('flags.json')),
      examples: join(RELEASES, version, 'examples'),
    };
  });
}

// Compares each library's built declarations with its api.txt, or with --update rewrites that file.
// Either way, they must still satisfy every release.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { findApiBreaks } from './checks/api-breaks.mjs';
import { findPublicEntries, snapshotApis } from './checks/api-snapshot.mjs';
import { readReleases } from './checks/releases.mjs';
import { ROOT } from './workspaces.mjs';

const { update } = parseArgs({ options: { update: { type: 'boolean' } } }).values;

const entries = findPublicEntries(ROOT);
const snapshots = snapshotApis(entries);

for (const folder of new Set(entries.map((entry) => entry.folder))) {
  const built = entries
    .filter((entry) => entry.folder === folder)
    .map(({ specifier }) => `// ${specifier}, as written by \`npm run api:update\`\n\n${snapshots[specifier]}`)
    .join('\n');
  const file = join(ROOT, folder, 'api.txt');
  if (update) writeFileSync(file, built);
  if (existsSync(file) && readFileSync(file, 'utf8') === built) continue;

  const diff = ['--unified', '--new-file', `${folder}/api.txt`, '-'];
  console.error((await execa('diff', diff, { cwd: ROOT, input: built, reject: false })).stdout);
  console.error(`The API of ${folder} changed. If that is meant, run \`npm run api:update\` and commit it.\n`);
  process.exitCode = 1;
}

for (const release of readReleases()) {
  for (const problem of findApiBreaks(release.snapshots, snapshots)) {
    console.error(`This breaks programs written for ${release.version}: ${problem}`);
    process.exitCode = 1;
  }
}

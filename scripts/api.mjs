// Compares each library's built declarations with its api.txt, or with --update rewrites that file.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { snapshotApi } from './checks/api-snapshot.mjs';
import { findWorkspaces, ROOT } from './workspaces.mjs';

const { update } = parseArgs({ options: { update: { type: 'boolean' } } }).values;

for (const { folder, path, manifest } of findWorkspaces().filter(({ manifest }) => manifest.exports)) {
  const built = Object.entries(manifest.exports)
    .filter(([, { types }]) => types)
    .map(([entry, { types }]) => {
      const api = snapshotApi(readFileSync(join(path, types), 'utf8'));
      return `// ${manifest.name}${entry.slice(1)}, as written by \`npm run api:update\`\n\n${api}`;
    })
    .join('\n');
  const file = join(path, 'api.txt');
  if (update) writeFileSync(file, built);
  if (existsSync(file) && readFileSync(file, 'utf8') === built) continue;

  const diff = ['--unified', '--new-file', `${folder}/api.txt`, '-'];
  console.error((await execa('diff', diff, { cwd: ROOT, input: built, reject: false })).stdout);
  console.error(`The API of ${manifest.name} changed. If that is meant, run \`npm run api:update\` and commit it.\n`);
  process.exitCode = 1;
}

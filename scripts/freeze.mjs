// Keeps what a built checkout (default: this one) promises in released/VERSION, for the checks to hold later ones to.
import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findPublicEntries, snapshotApis } from './checks/api-snapshot.mjs';
import { readFlags } from './checks/flags.mjs';
import { RELEASES, snapshotFileName } from './checks/releases.mjs';
import { ROOT, readManifest } from './workspaces.mjs';

const checkout = resolve(process.argv[2] ?? ROOT);
const release = join(RELEASES, readManifest(checkout).version);
if (existsSync(release)) {
  console.error(`${release} exists, and a release is frozen once. Run \`npm run release:version\` first.`);
  process.exit(1);
}

const snapshots = snapshotApis(findPublicEntries(checkout));
const flags = await readFlags(join(checkout, 'packages/cli/dist/bin.js'));

for (const folder of ['api', 'examples']) mkdirSync(join(release, folder), { recursive: true });
for (const [specifier, text] of Object.entries(snapshots)) {
  writeFileSync(join(release, 'api', snapshotFileName(specifier)), text);
}
writeFileSync(join(release, 'flags.json'), `${JSON.stringify(flags, null, 2)}\n`);
for (const name of readdirSync(join(checkout, 'examples')).filter((name) => name.endsWith('.mjs'))) {
  copyFileSync(join(checkout, 'examples', name), join(release, 'examples', name));
}

// Applies the changesets. They pass over the root package, which ships the command and so takes its version.
import { join } from 'node:path';
import { execa } from 'execa';
import { ROOT, readManifest } from './workspaces.mjs';

const run = execa({ cwd: ROOT, preferLocal: true, stdio: 'inherit' });

await run('changeset', ['version']);
await run('npm', ['pkg', 'set', `version=${readManifest(join(ROOT, 'packages/cli')).version}`]);
await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund']);

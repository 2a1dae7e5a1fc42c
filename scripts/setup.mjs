// Installs and builds whatever the command needs that is missing or stale. Tests read the libraries' sources.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies, runNode } from './toolchain.mjs';
import { ROOT } from './workspaces.mjs';

const modifiedMs = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) installDependencies();
if (!modifiedMs('packages/cli/dist/bin.js')) console.error('Building…');
runNode(['node_modules/turbo/bin/turbo', 'run', 'build', '--filter=@hushcut/cli', '--output-logs=errors-only'], {
  quiet: true,
});

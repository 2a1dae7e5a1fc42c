import { statSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies, makeModels, runNode } from './toolchain.mjs';
import { ROOT } from './workspaces.mjs';

const modifiedMs = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Installs and builds whatever a workspace needs that is missing or stale. `builtPath` is a file its build makes. */
export function prepare(workspace, builtPath) {
  if (modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) installDependencies();
  makeModels();
  if (!modifiedMs(builtPath)) console.error('Building…');
  runNode(['node_modules/turbo/bin/turbo', 'run', 'build', `--filter=${workspace}`, '--output-logs=errors-only'], {
    quiet: true,
  });
}

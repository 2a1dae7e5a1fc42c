// Installs and builds whatever is missing or stale. It uses only Node's own modules, since it runs on a fresh clone,
// and prints only to stderr, since the stdout of `npm start` may carry media.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modifiedMs = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function runNode(args, { quiet }) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' },
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : ['ignore', 2, 2],
  });
  if (status === 0) return;
  if (quiet) process.stderr.write(`${stdout}${stderr}`);
  process.exit(1);
}

if (modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) {
  if (!process.env.npm_execpath) {
    console.error('Run this through npm (npm start, npm test), or run `npm ci` first.');
    process.exit(1);
  }
  console.error('Installing dependencies…');
  // No dependency needs its install script: hushcut sets the bundled ffmpeg's execute bit itself.
  runNode([process.env.npm_execpath, 'ci', '--include=dev', '--include=optional', '--ignore-scripts'], {
    quiet: false,
  });
}
if (!modifiedMs('packages/cli/dist/bin.js')) console.error('Building…');
runNode(['node_modules/turbo/bin/turbo', 'run', 'build', '--output-logs=errors-only'], { quiet: true });

// Only Node's own modules, since this runs on a fresh clone. Only stderr, since the stdout of `npm start` may carry media.
import { spawnSync } from 'node:child_process';
import { ROOT } from './workspaces.mjs';

/** Runs Node, and exits if it fails. A quiet run shows its output only then. */
export function runNode(args, { quiet, cwd = ROOT }) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' },
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : ['ignore', 2, 2],
  });
  if (status === 0) return;
  if (quiet) process.stderr.write(`${stdout}${stderr}`);
  process.exit(1);
}

export function installDependencies() {
  if (!process.env.npm_execpath) {
    console.error('Run this through npm (npm start, npm test), or run `npm ci` first.');
    process.exit(1);
  }
  console.error('Installing dependencies…');
  // No dependency needs its install script: hushcut sets the bundled ffmpeg's execute bit itself.
  const flags = ['--include=dev', '--include=optional', '--ignore-scripts', '--no-audit', '--no-fund'];
  // An outer `npm install --global` hands its settings down through the environment.
  const here = ['--global=false', '--location=project', `--prefix=${ROOT}`];
  runNode([process.env.npm_execpath, 'ci', ...flags, ...here], { quiet: false });
}

/** The sources of @hushcut/voice and @hushcut/denoise import modules that are made from the weights in node_modules. */
export function makeModels() {
  for (const name of ['voice', 'denoise']) runNode([`packages/${name}/model/make.mjs`], { quiet: true });
}

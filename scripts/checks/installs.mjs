// The ways to install that docs/install.md gives.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { ROOT, readManifest } from '../workspaces.mjs';
import { assertPausesRemoved } from './media.mjs';

// Without the settings that `npm run` hands down, which point at the checkout, and without an override of ffmpeg.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_local_prefix|npm_package_|HUSHCUT_FF)/.test(name)),
);

/** Runs `npm pack` in the checkout, and gives the name and the tarball of each package that it packed. */
export async function pack(folder, flags = []) {
  const { stdout } = await execa('npm', ['pack', ...flags, '--pack-destination', folder, '--json'], { cwd: ROOT });
  return Object.values(JSON.parse(stdout)).map(({ name, filename }) => ({ name, tarball: join(folder, filename) }));
}

/** A new project that holds only talk.mp4 and what npm installs from `specs`. `run` starts a program there. */
export async function install(folder, specs, { global = false } = {}) {
  await mkdir(folder);
  await writeFile(join(folder, 'package.json'), '{ "private": true }\n');
  await copyFile(join(ROOT, 'examples/talk.mp4'), join(folder, 'talk.mp4'));
  const run = execa({ cwd: folder, env, extendEnv: false, timeout: 120_000 });
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', ...(global ? ['--global', `--prefix=${folder}`] : [])];
  await run('npm', ['install', ...flags, ...specs], { timeout: 900_000 });
  const modules = join(folder, global ? 'lib/node_modules' : 'node_modules');
  return { folder, modules, run, bin: join(folder, global ? 'bin' : 'node_modules/.bin', 'hushcut') };
}

/** A new folder in `project`, so with its packages, that holds only talk.mp4. */
export async function freshFolder(project) {
  const folder = await mkdtemp(join(project.folder, 'doc-'));
  await copyFile(join(project.folder, 'talk.mp4'), join(folder, 'talk.mp4'));
  return { ...project, folder, run: project.run({ cwd: folder }) };
}

export async function checkPapers({ modules }, name) {
  const read = (file) => readFile(join(modules, name, file), 'utf8');
  assert.ok((await read('README.md')).includes(name), `The README of ${name} does not name it.`);
  for (const [, target] of (await read('README.md')).matchAll(/\]\((?!https:|#)([^)#]+)/g)) {
    const isPacked = !target.startsWith('..') && existsSync(join(modules, name, target));
    assert.ok(isPacked, `The README of ${name} links to ${target}, which is not in the package.`);
  }
  assert.equal(await read('LICENSE'), await readFile(join(ROOT, 'LICENSE'), 'utf8'));
}

export async function checkCommand({ folder, run, bin }) {
  assert.equal((await run(bin, ['--version'])).stdout, `hushcut ${readManifest(ROOT).version}`);
  await run(bin, ['talk.mp4', '-o', 'command.mp4']);
  await assertPausesRemoved(join(folder, 'talk.mp4'), join(folder, 'command.mp4'));
}

/** `args` are those of Node, for a program that finds the voice in long.wav with 8 threads. */
export async function checkWorkers({ folder, run }, args) {
  await run('ffmpeg', ['-y', '-stream_loop', '20', '-i', 'talk.mp4', '-t', '210', '-ar', '8000', 'long.wav']);
  await writeFile(join(folder, 'count.cjs'), "process.on('worker', () => console.error('a worker starts'));\n");
  const { stderr } = await run(process.execPath, ['--require', './count.cjs', ...args]);
  assert.equal(stderr.match(/a worker starts/g)?.length, 2, stderr);
}

export async function checkBundledFfmpeg({ folder, run, bin }) {
  await run(process.execPath, [bin, 'talk.mp4', '-o', 'bundled.mp4'], { env: { PATH: folder } });
  await assertPausesRemoved(join(folder, 'talk.mp4'), join(folder, 'bundled.mp4'));
}

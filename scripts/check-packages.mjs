// Packs the built packages and uses them as a user would, outside the checkout. Needs ffmpeg, ffprobe and chromium on PATH.
import assert from 'node:assert/strict';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { findCommands, runCommand } from './checks/commands.mjs';
import { checkExample, listExamples } from './checks/examples.mjs';
import {
  checkBundledFfmpeg,
  checkCommand,
  checkPapers,
  checkWorkers,
  freshFolder,
  install,
  pack,
} from './checks/installs.mjs';
import { findCodeBlocks, runCodeBlock } from './checks/readme.mjs';
import { checkUi } from './checks/ui.mjs';
import { findWorkspaces, ROOT, readManifest } from './workspaces.mjs';

const { git } = parseArgs({ options: { git: { type: 'boolean' } } }).values;
const tool = execa({ cwd: ROOT, preferLocal: true });
const scratch = await mkdtemp(join(tmpdir(), 'hushcut-packages-'));

async function check(name, action) {
  try {
    await action();
    console.log(`ok      ${name}`);
  } catch (error) {
    console.log(`FAILED  ${name}\n${error.message.slice(0, 4000)}\n`);
    process.exitCode = 1;
  }
}

async function checkTarball(tarball, { name, exports }) {
  await check(`${name}: publint`, () => tool('publint', ['run', tarball, '--strict']));
  if (exports) await check(`${name}: attw`, () => tool('attw', [tarball, '--profile', 'esm-only']));
}

/** Runs the programs and the commands that the user docs show. */
async function checkDocs(project) {
  const pages = (await readdir(join(ROOT, 'docs'))).filter((name) => name.endsWith('.md'));
  const readmes = findWorkspaces().map(({ folder }) => `${folder}/README.md`);
  let commandCount = 0;
  for (const file of ['README.md', ...pages.map((name) => `docs/${name}`), ...readmes]) {
    const markdown = await readFile(join(ROOT, file), 'utf8');
    for (const { code, line } of findCodeBlocks(markdown)) {
      await check(`${file}:${line}`, async () => runCodeBlock(code, await freshFolder(project)));
    }
    for (const { programs, text, line } of findCommands(markdown)) {
      await check(`${file}:${line}: ${text}`, async () => runCommand(programs, await freshFolder(project)));
      commandCount++;
    }
  }
  assert.ok(commandCount > 0, 'No command was found in the docs.');
}

async function checkScopedPackages() {
  const packed = await pack(scratch, ['--workspace', 'packages']);
  const tarballs = packed.map(({ tarball }) => tarball);
  const project = await install(join(scratch, 'packages'), tarballs);

  await check('@hushcut/cli: the command', () => checkCommand(project));
  const program = "(await import('@hushcut/core')).detectSilence({ input: 'long.wav', voice: true, threads: 8 })";
  await check('@hushcut/core: workers', () => checkWorkers(project, ['--input-type=module', '-e', program]));
  for (const { name, tarball } of packed) {
    const { manifest } = findWorkspaces().find((workspace) => workspace.manifest.name === name);
    await checkTarball(tarball, manifest);
    await check(`${name}: README and LICENSE`, () => checkPapers(project, name));
  }
  await checkDocs(project);
  for (const name of await listExamples()) await check(`examples/${name}`, () => checkExample(name, project));
}

async function checkRootPackage() {
  const [{ tarball }] = await pack(scratch);
  await checkTarball(tarball, readManifest(ROOT));
  const project = await install(join(scratch, 'root'), [tarball], { global: true });
  await check('hushcut: README and LICENSE', () => checkPapers(project, 'hushcut'));
  await check('hushcut: the command', () => checkCommand(project));
  const detect = [project.bin, 'detect', 'long.wav', '--voice', '--threads', '8'];
  await check('hushcut: workers', () => checkWorkers(project, detect));
  await check('hushcut: the page, in Chromium', () => checkUi(project));
  await check('hushcut: the command with no ffmpeg on PATH', () => checkBundledFfmpeg(project));
}

async function checkGitInstall() {
  const url = `git+${pathToFileURL(join(ROOT, '.git'))}`;
  await check('hushcut: from a git URL', async () => {
    const project = await install(join(scratch, 'git'), [url]);
    await checkCommand(project);
    await checkUi(project);
  });
}

try {
  await checkScopedPackages();
  await checkRootPackage();
  if (git) await checkGitInstall();
} finally {
  await rm(scratch, { recursive: true, force: true });
}

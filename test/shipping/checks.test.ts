import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findCommands, runCommand } from '../../scripts/checks/commands.mjs';
import { findImportProblems } from '../../scripts/checks/imports.mjs';
import { findManifestProblems } from '../../scripts/checks/manifests.mjs';
import { findCodeBlocks } from '../../scripts/checks/readme.mjs';
import { ROOT } from '../../scripts/workspaces.mjs';
import { ffmpegPath } from '../support/ffmpeg.js';

function repository(files) {
  const root = mkdtempSync(join(tmpdir(), 'hushcut-checks-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return root;
}

const problems = (folder, manifest, source) =>
  findImportProblems(
    repository({ [`${folder}/package.json`]: { exports: {}, ...manifest }, [`${folder}/src/a.ts`]: source }),
  );

describe('the import check', () => {
  test('passes what the table allows, and text that only looks like an import', () => {
    const source = "import '@hushcut/nut'; import 'node:stream'; import '../b.js'; // import 'execa';";
    expect(problems('packages/cut', { dependencies: { '@hushcut/nut': '*' } }, source)).toEqual([]);
  });

  test.each([
    ['packages/nut', { dependencies: { zod: '*' } }, '', /depends on zod.*no third-party/],
    ['packages/silence', { peerDependencies: { zod: '*' } }, '', /depends on zod/],
    ['packages/queue', { dependencies: { execa: '*' } }, '', /no process/],
    ['apps/demo', { devDependencies: { '@hushcut/cli': '*' } }, '', /table does not allow/],
    ['packages/cut', {}, "import type { A } from '@hushcut/core';", /table does not allow/],
    ['packages/timeline', {}, "export * from '@hushcut/nut';", /table does not allow/],
    ['packages/progress', {}, "import { spawn } from 'node:child_process';", /no process/],
    ['packages/progress', {}, "const { spawn } = require('child_process');", /no process/],
    ['packages/frames', {}, "await import('execa');", /no process/],
    ['packages/nut', {}, "import '../../../core/src/index.js';", /outside its package/],
    ['packages/core', { devDependencies: { zod: '*' } }, "import 'zod/mini';", /does not depend on it/],
    ['packages/core', { dependencies: { '@hushcut/cut': '^1.0.0' } }, "import '@hushcut/cut/internal';", /exact/],
    ['packages/new', {}, '', /has no row/],
  ])('refuses in %s: %j %s', (folder, manifest, source, reason) => {
    expect(problems(folder, manifest, source)).toEqual([expect.stringMatching(reason)]);
  });
});

describe('imports within a package', () => {
  const inFolder = (folder, sources) => {
    const files = Object.entries(sources).map(([name, text]) => [`${folder}/src/${name}`, text]);
    return findImportProblems(repository({ [`${folder}/package.json`]: {}, ...Object.fromEntries(files) }));
  };

  test.each([
    ['packages/nut', 'b.ts', "import type { B } from './b.js';"],
    ['packages/cli', 'b.ts', "export * from './b.js';"],
    ['packages/cut', 'b.ts', "type B = import('./b.js').B;"],
    ['apps/demo', 'b.tsx', "await import('./b');"],
  ])('may form no circle: %s, %s, %s', (folder, second, source) => {
    const chain = { 'a.ts': source, [second]: "import './deep/c.js';" };
    expect(inFolder(folder, { ...chain, 'deep/c.ts': '', 'd.ts': "import './a.js'; import './b.js';" })).toEqual([]);
    expect(inFolder(folder, { ...chain, 'deep/c.ts': "import '../a.js';" })).toEqual([
      expect.stringMatching(/circle: \S+a.ts → \S+b.tsx? → \S+c.ts → \S+a.ts$/),
    ]);
  });

  test.each([
    ['verb.ts', './write/b', true],
    ['read/a.ts', '../job/b', true],
    ['write/a.ts', '../measure/b', true],
    ['measure/a.ts', '../write/b', false],
    ['job/a.ts', '../read/b', false],
    ['measure/a.ts', '../verb', false],
    ['new/a.ts', '../job/b', false],
  ])('in core, %s importing %s is allowed: %s', (file, target, isAllowed) => {
    const sources = { [file]: `import type { B } from '${target}.js';`, [join(dirname(file), `${target}.ts`)]: '' };
    expect(inFolder('packages/core', sources)).toEqual(isAllowed ? [] : [expect.stringMatching(/order|no row/)]);
  });
});

test('a root package out of step with the command, and a host in the lockfile, are refused', () => {
  const root = repository({
    'package.json': { version: '1.0.0' },
    'packages/cli/package.json': { version: '1.1.0' },
    'package-lock.json': { packages: { a: { resolved: 'https://example.com/a.tgz' }, b: { resolved: 'packages/b' } } },
  });
  expect(findManifestProblems(root)).toEqual([expect.stringMatching(/"version"/), expect.stringMatching(/host for a/)]);
});

describe('the check of documented commands', () => {
  const inBlock = (line) => `hushcut in prose\n\`\`\`sh\nnpm test\n${line}\n\`\`\`\n`;

  test('finds each with its pipe, and without its comment', () => {
    expect(findCommands(inBlock('hushcut "a b.mp4" | mpv -  # plays'))).toEqual([
      {
        text: 'hushcut "a b.mp4" | mpv -',
        line: 4,
        programs: [
          ['hushcut', 'a b.mp4'],
          ['mpv', '-'],
        ],
      },
    ]);
  });

  test.each([
    ['hushcut a.wav --gone -o b.wav', /unknown option/],
    ['hushcut a.wav --keep 0- --ignore-no-silence -o b.wav', /was not cut/],
    ['hushcut worker --redis ADDRESS --gone', /does not have --gone/],
  ])('fails %s', async (line, cause) => {
    const folder = repository({});
    // The check needs an ffmpeg on PATH, which may have to be the bundled one.
    vi.stubEnv('PATH', [process.env.PATH, dirname(ffmpegPath)].join(delimiter));
    onTestFinished(() => void vi.unstubAllEnvs());
    const place = { folder, bin: join(ROOT, 'packages/cli/dist/bin.js'), run: execa({ cwd: folder }) };
    await expect(runCommand(findCommands(inBlock(line))[0].programs, place)).rejects.toThrow(cause);
  });
});

test("a README's js blocks are found, and no others", () => {
  expect(findCodeBlocks('# A\n```js\none();\n```\n```json\n{}\n```\n```js\ntwo();\n```\n')).toEqual([
    { code: 'one();\n', line: 2 },
    { code: 'two();\n', line: 8 },
  ]);
});

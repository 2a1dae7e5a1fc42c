import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findPublicEntries, snapshotApis } from '../../scripts/checks/api-snapshot.mjs';
import { findLostFlags, parseFlags } from '../../scripts/checks/flags.mjs';
import { findImportProblems } from '../../scripts/checks/imports.mjs';
import { findManifestProblems } from '../../scripts/checks/manifests.mjs';
import { findCodeBlocks } from '../../scripts/checks/readme.mjs';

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
    repository({ [`${folder}/package.json`]: { exports: {}, ...manifest }, [`${folder}/src/plan/a.ts`]: source }),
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

test('a flag is lost with its command, its short form, or the value that it took', () => {
  const flags = parseFlags(
    'Output:\n  -o, --output <file>  where\n     -n is prose\n  --merge [tracks]  which\n  -y  replace',
  );
  expect(flags).toEqual(['-o <value>', '--output <value>', '--merge [value]', '-y']);
  const today = { a: parseFlags('  --output <path>\n  --merge <tracks>\n  -y, --yes') };
  expect(findLostFlags({ a: flags, b: ['-y'] }, today)).toEqual(['a -o <value>', 'a --merge [value]', 'b -y']);
});

test('a root package out of step with the command, and a host in the lockfile, are refused', () => {
  const root = repository({
    'package.json': { version: '1.0.0' },
    'packages/cli/package.json': { version: '1.1.0' },
    'package-lock.json': { packages: { a: { resolved: 'https://example.com/a.tgz' }, b: { resolved: 'packages/b' } } },
  });
  expect(findManifestProblems(root)).toEqual([expect.stringMatching(/"version"/), expect.stringMatching(/host for a/)]);
});

describe('an API snapshot', () => {
  const declarations = `import { A, B } from 'a';
    interface Size { width: number }
    declare function f(a: A): Size;
    declare function f(b: B): void;
    export { type Size, f };`;

  const snapshotApi = (text) =>
    snapshotApis([{ specifier: 'a', file: join(repository({ 'a.d.ts': text }), 'a.d.ts') }]).a;

  test('follows chunks and re-exports, for every entry but the internal one', () => {
    const entry = (name) => ({ types: `./${name}.d.ts` });
    const root = repository({
      'packages/a/package.json': { name: '@hushcut/a', exports: { '.': entry('index'), './pure': entry('pure') } },
      'packages/a/index.d.ts': "export { run } from '@hushcut/b/internal';",
      'packages/a/pure.d.ts': "export { e as Tracker } from './chunk-1.js';",
      'packages/a/chunk-1.d.ts':
        'interface Level$1 { db: number } declare class Tracker { level: Level$1 } export { Tracker as e };',
      'packages/b/package.json': { name: '@hushcut/b', exports: { './internal': entry('internal') } },
      'packages/b/internal.d.ts': 'declare function run(): void; declare const secret: 1; export { run, secret };',
    });
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(join(root, 'packages'), join(root, 'node_modules/@hushcut'));
    expect(snapshotApis(findPublicEntries(root))).toEqual({
      '@hushcut/a': 'export { run };\n\ndeclare function run(): void;\n',
      '@hushcut/a/pure':
        'export { Tracker };\n\ninterface Level {\n    db: number;\n}\n\ndeclare class Tracker {\n    level: Level;\n}\n',
    });
  });

  test('ignores order, layout and comments', () => {
    const reordered = `import { B } from 'a'; import { A } from 'a';
      declare function f(a: A): Size; declare function f(b: B): void;
      /** In pixels. */ interface Size {
        width: number;
      }
      export { f, type Size };`;
    expect(snapshotApi(reordered)).toBe(snapshotApi(declarations));
  });

  test.each([
    ['width: number', 'width?: number'],
    ['type Size, f', 'f'],
    [/(declare.*Size;)\s+(declare.*void;)/, '$2 $1'],
  ])('changes when %s becomes %s', (before, after) => {
    expect(snapshotApi(declarations.replace(before, after))).not.toBe(snapshotApi(declarations));
  });
});

test("a README's js blocks are found, and no others", () => {
  expect(findCodeBlocks('# A\n```js\none();\n```\n```json\n{}\n```\n```js\ntwo();\n```\n')).toEqual([
    { code: 'one();\n', line: 2 },
    { code: 'two();\n', line: 8 },
  ]);
});

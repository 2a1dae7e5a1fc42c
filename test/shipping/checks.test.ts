import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { snapshotApi } from '../../scripts/checks/api-snapshot.mjs';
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
    repository({ [`${folder}/package.json`]: { exports: {}, ...manifest }, [`${folder}/src/deep/a.ts`]: source }),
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
    ['packages/new', {}, '', /has no row/],
  ])('refuses in %s: %j %s', (folder, manifest, source, reason) => {
    expect(problems(folder, manifest, source)).toEqual([expect.stringMatching(reason)]);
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

describe('an API snapshot', () => {
  const declarations = `import { A, B } from 'a';
    interface Size { width: number }
    declare function f(a: A): Size;
    declare function f(b: B): void;
    export { type Size, f };`;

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

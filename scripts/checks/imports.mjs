import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { findWorkspaces } from '../workspaces.mjs';
import { findCircles } from './import-circles.mjs';
import { CORE_ORDER, IMPORT_TABLE } from './import-table.mjs';

const PROCESS_STARTERS = ['execa', 'child_process', 'cluster'];
const SIBLING = /^(@hushcut\/|hushcut$)/;

const packageName = (specifier) => specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');

/** Why the rule forbids a package or one of Node's modules, if it does. */
function objection(rule, name) {
  if (PROCESS_STARTERS.includes(name.replace(/^node:/, '')) && !rule.processes) return 'it may start no process';
  if (isBuiltin(name)) return undefined;
  if (!SIBLING.test(name)) return rule.thirdParty ? undefined : 'it may use no third-party package';
  return rule.siblings.includes(name.replace(SIBLING, '')) ? undefined : 'the import table does not allow it';
}

function* sourceImports(path) {
  const sources = join(path, 'src');
  if (!existsSync(sources)) return;
  for (const name of readdirSync(sources, { recursive: true }).filter((name) => /\.[cm]?[jt]sx?$/.test(name))) {
    const file = join(sources, name);
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'), true, true);
    for (const { fileName } of importedFiles) yield { file, specifier: fileName };
  }
}

function* workspaceProblems({ folder, path, manifest }, root) {
  const rule = IMPORT_TABLE[folder];
  if (!rule) return yield `${folder} has no row in scripts/checks/import-table.mjs.`;

  const ranges = { ...manifest.dependencies, ...manifest.optionalDependencies, ...manifest.peerDependencies };
  const runtime = Object.keys(ranges);
  const development = Object.keys(manifest.devDependencies ?? {});
  for (const name of [...runtime, ...development.filter((name) => SIBLING.test(name))]) {
    const reason = objection(rule, name);
    if (reason) yield `${folder}/package.json depends on ${name}, but ${reason}.`;
  }

  // A program may bundle its devDependencies. A library's imports must be installed with it.
  const declared = [...runtime, ...(manifest.exports ? (rule.bundled ?? []) : development)];
  for (const { file, specifier } of sourceImports(path)) {
    const fact = `${relative(root, file)} imports ${specifier}`;
    if (/^[./]/.test(specifier)) {
      if (!resolve(dirname(file), specifier).startsWith(path + sep)) yield `${fact}, which is outside its package.`;
      continue;
    }
    const name = packageName(specifier);
    const reason = objection(rule, name);
    if (reason) yield `${fact}, but ${reason}.`;
    else if (!isBuiltin(name) && !declared.includes(name)) yield `${fact}, but its package.json does not depend on it.`;
    else if (SIBLING.test(name) && specifier.endsWith('/internal') && /^\D/.test(ranges[name] ?? ''))
      yield `${fact}, which any release may change, so its package.json must name an exact version.`;
  }
}

/** The source file that a specifier names, if it is one of the repository's. */
function resolveSource(file, specifier, root) {
  const [, sibling, entry = 'index'] = /^@hushcut\/([^/]+)(?:\/(.+))?$/.exec(specifier) ?? [];
  if (!sibling && !specifier.startsWith('.')) return undefined;
  const path = sibling ? join(root, 'packages', sibling, 'src', entry) : resolve(dirname(file), specifier);
  const stem = path.replace(/\.jsx?$/, '');
  return [`${stem}.ts`, `${stem}.tsx`, join(path, 'index.ts'), join(path, 'index.tsx'), path].find(existsSync);
}

/** For each source file, those that it imports, types included. Paths are relative to the root. */
function importGraph(workspaces, root) {
  const name = (file) => relative(root, file).replaceAll(sep, '/');
  const graph = new Map();
  for (const { file, specifier } of workspaces.flatMap(({ path }) => [...sourceImports(path)])) {
    const imported = graph.get(name(file)) ?? new Set();
    const target = resolveSource(file, specifier, root);
    graph.set(name(file), target ? imported.add(name(target)) : imported);
  }
  return graph;
}

function* coreOrderProblems(graph) {
  const partOf = (file) => /^packages\/core\/src\/([^/]+)/.exec(file)?.[1];
  for (const [file, imported] of graph) {
    const part = partOf(file);
    if (!part) continue;
    const allowed = CORE_ORDER[part];
    if (!allowed) {
      if (!file.endsWith(`/src/${part}`))
        yield `${file} is in a folder with no row in scripts/checks/import-table.mjs.`;
      continue;
    }
    for (const target of imported) {
      if ([undefined, part, ...allowed].includes(partOf(target))) continue;
      yield `${file} imports ${target}, against the order of core's stages.`;
    }
  }
}

/** Each breach of the import table or of core's order, and each circle of imports, as a sentence. */
export function findImportProblems(root) {
  const workspaces = findWorkspaces(root);
  const graph = importGraph(workspaces, root);
  return [
    ...workspaces.flatMap((workspace) => [...workspaceProblems(workspace, root)]),
    ...coreOrderProblems(graph),
    ...findCircles(graph).map((circle) => `These imports form a circle: ${circle.join(' → ')}`),
  ];
}

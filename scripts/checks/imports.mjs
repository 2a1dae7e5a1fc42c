import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { findWorkspaces } from '../workspaces.mjs';
import { IMPORT_TABLE } from './import-table.mjs';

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

  const runtime = Object.keys({
    ...manifest.dependencies,
    ...manifest.optionalDependencies,
    ...manifest.peerDependencies,
  });
  const development = Object.keys(manifest.devDependencies ?? {});
  for (const name of [...runtime, ...development.filter((name) => SIBLING.test(name))]) {
    const reason = objection(rule, name);
    if (reason) yield `${folder}/package.json depends on ${name}, but ${reason}.`;
  }

  // A program may bundle its devDependencies. A library's imports must be installed with it.
  const declared = manifest.exports ? runtime : [...runtime, ...development];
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
  }
}

/** Each breach of the import table, in a manifest or a source file, as a sentence. */
export const findImportProblems = (root) =>
  findWorkspaces(root).flatMap((workspace) => [...workspaceProblems(workspace, root)]);

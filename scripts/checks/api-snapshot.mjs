import { join } from 'node:path';
import ts from 'typescript';
import { findWorkspaces } from '../workspaces.mjs';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const byKey = ([a], [b]) => (a < b ? -1 : 1);

/** The entries that are promised to users, which is all but `/internal`. `file` holds the built declarations. */
export const findPublicEntries = (root) =>
  findWorkspaces(root).flatMap(({ folder, path, manifest }) =>
    Object.entries(manifest.exports ?? {})
      .filter(([entry, { types }]) => types && entry !== './internal')
      .map(([entry, { types }]) => ({ folder, specifier: manifest.name + entry.slice(1), file: join(path, types) })),
  );

const statementOf = (node) => ts.findAncestor(node, ({ parent }) => parent && ts.isSourceFile(parent));
const isTopLevel = (node) => statementOf(node) === (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isLink = (node) => ts.isImportDeclaration(node) || ts.isExportDeclaration(node);

/** Follows a name through chunks and hushcut packages, to its declaration or to the import of someone else's module. */
function origin(symbol, checker) {
  const statement = symbol?.declarations?.[0] && statementOf(symbol.declarations[0]);
  if (!statement || !(symbol.flags & ts.SymbolFlags.Alias)) return symbol;
  const from = statement.moduleSpecifier?.text;
  if (from && !/^(\.|@hushcut\/)/.test(from)) return symbol;
  const next = checker.getImmediateAliasedSymbol(symbol);
  if (!next?.declarations) throw new Error(`${statement.getSourceFile().fileName}: ${symbol.name} is not declared.`);
  return origin(next, checker);
}

function snapshotEntry(file, checker) {
  const names = new Map();
  const imports = new Set();
  const bodies = [];

  function nameOf(symbol) {
    if (names.has(symbol)) return names.get(symbol);
    // The bundler tells two things of one name apart as Name and Name$1, by the order of the sources.
    const plain = symbol.name.replace(/\$\d+$/, '');
    const [first] = symbol.declarations;
    if (isLink(statementOf(first))) {
      if (!ts.isImportSpecifier(first)) throw new Error(`Import ${plain} by name, so that the snapshot can hold it.`);
      const imported = (first.propertyName ?? first.name).text;
      const binding = imported === plain ? plain : `${imported} as ${plain}`;
      imports.add(`import { ${binding} } from '${statementOf(first).moduleSpecifier.text}';`);
      return plain;
    }
    const taken = new Set(names.values());
    let name = plain;
    for (let count = 2; taken.has(name); count++) name = `${plain}$${count}`;
    names.set(symbol, name);
    // Overloads are resolved in order, so they stay together as written.
    bodies.push([name, symbol.declarations.map((node) => print(statementOf(node))).join('\n')]);
    return name;
  }

  function print(statement) {
    const source = statement.getSourceFile();
    let text = '';
    let position = statement.getStart();
    (function rename(node) {
      if (!ts.isIdentifier(node)) return ts.forEachChild(node, rename);
      const symbol = origin(checker.getSymbolAtLocation(node), checker);
      const declaration = symbol?.declarations?.[0];
      if (!declaration || !(isTopLevel(declaration) || isLink(statementOf(declaration)))) return;
      text += source.text.slice(position, node.getStart()) + nameOf(symbol);
      position = node.end;
    })(statement);
    const renamed = ts.createSourceFile('a.d.ts', text + source.text.slice(position, statement.end), 'ESNext');
    return printer.printFile(renamed).trim();
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(file)).map((symbol) => [symbol.name, symbol]);
  const exports = exported.sort(byKey).map(([name, symbol]) => {
    const target = origin(symbol, checker);
    const isValue = target.flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
    const local = nameOf(target);
    return `export { ${isValue ? '' : 'type '}${local === name ? name : `${local} as ${name}`} };`;
  });
  const parts = [
    [...imports].sort().join('\n'),
    exports.sort().join('\n'),
    ...bodies.sort(byKey).map(([, text]) => text),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

/**
 * For each entry's specifier, one declaration file with all that the entry reaches, in whichever chunk or hushcut
 * package it lies. It has no comments, and its order does not depend on that of the sources.
 */
export function snapshotApis(entries) {
  // Without the standard library and Node's types, so that every name which resolves is ours.
  const options = { noLib: true, types: [], module: ts.ModuleKind.NodeNext };
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();
  return Object.fromEntries(
    entries.map(({ specifier, file }) => [specifier, snapshotEntry(program.getSourceFile(file), checker)]),
  );
}

import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** One line for each name of an import or export list, so that a diff shows just the name that changed. */
function listedNames(statement, print) {
  const isImport = ts.isImportDeclaration(statement);
  const list = isImport ? statement.importClause?.namedBindings : statement.exportClause;
  if (!list?.elements || statement.importClause?.name) return [print(statement)];
  const from = statement.moduleSpecifier ? ` from ${print(statement.moduleSpecifier)}` : '';
  return list.elements.map((name) => `${isImport ? 'import' : 'export'} { ${print(name)} }${from};`);
}

/** A bundled declaration file without its comments, in an order that does not depend on that of the sources. */
export function snapshotApi(declarations) {
  const file = ts.createSourceFile('index.d.ts', declarations, ts.ScriptTarget.Latest, true);
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, file);
  // The bundler tells two things of one name apart as Name and Name$1, by which it met first.
  const unnumbered = (text) => text.replace(/(?<=\w)\$\d+\b/g, '').replace(/\b(\w+) as \1\b/, '$1');
  const sortKey = (text) => text.replace(/^(?:(?:declare|abstract|class|const|enum|function|interface|type) )+/, '');
  const lines = (isKind) =>
    [...new Set(file.statements.filter(isKind).flatMap((node) => listedNames(node, print).map(unnumbered)))].sort();

  // Overloads are resolved in order, so they stay together as written.
  const byName = new Map();
  for (const node of file.statements) {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) continue;
    const key = ts.isFunctionDeclaration(node) ? node.name?.text : node;
    byName.set(key, [...(byName.get(key) ?? []), unnumbered(print(node))]);
  }
  const bodies = [...byName.values()].map((texts) => texts.join('\n'));
  bodies.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));

  const lists = [ts.isImportDeclaration, ts.isExportDeclaration].map((isKind) => lines(isKind).join('\n'));
  return `${[...lists, ...bodies].filter(Boolean).join('\n\n')}\n`;
}

import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../workspaces.mjs';
import { RESULT, TypeComparison } from './type-comparison.mjs';

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

// These files are never written. They are named as if in the checkout so that their imports resolve.
const fileName = (side, specifier) => join(ROOT, side, `${specifier}.d.ts`).replaceAll('\\', '/');

function compile(texts) {
  const host = ts.createCompilerHost(OPTIONS);
  const program = ts.createProgram([...texts.keys()], OPTIONS, {
    ...host,
    getSourceFile: (name, version) =>
      texts.has(name) ? ts.createSourceFile(name, texts.get(name), version) : host.getSourceFile(name, version),
  });
  // A name that is not declared would count as `any`, which fits everything.
  const errors = [...texts.keys()].flatMap((name) => program.getSemanticDiagnostics(program.getSourceFile(name)));
  if (errors.length > 0) throw new Error(`A snapshot does not compile.\n${ts.formatDiagnostics(errors, host)}`);
  return program;
}

function* entryBreaks(oldFile, nowFile, checker, comparison) {
  const [before, after] = [oldFile, nowFile].map((file) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(file)).map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const isValue = symbol.flags & ts.SymbolFlags.Value && !alias.declarations.some(ts.isTypeOnlyExportDeclaration);
      const value = isValue ? checker.getTypeOfSymbol(symbol) : undefined;
      const type = symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : undefined;
      return [alias.name, { value, type }];
    });
    return new Map(exported);
  });
  // Values come first, as they show which types are options and which are results.
  for (const meaning of ['value', 'type']) {
    for (const [name, { [meaning]: old }] of before) {
      if (!old) continue;
      const now = after.get(name)?.[meaning];
      const flows = meaning === 'type' && comparison.flowsOf(old).length > 0 ? comparison.flowsOf(old) : [RESULT];
      const problems = now ? flows.flatMap((flow) => comparison.compare(old, now, flow)) : [': is gone'];
      for (const problem of problems) yield name + problem;
    }
  }
}

/** Each way in which today's snapshots would break a program written against the released ones. Both go by specifier. */
export function findApiBreaks(released, today) {
  const files = (side, snapshots) => Object.entries(snapshots).map(([name, text]) => [fileName(side, name), text]);
  const texts = new Map([...files('released', released), ...files('today', today)]);
  const program = compile(texts);
  const checker = program.getTypeChecker();
  const comparison = new TypeComparison(checker, (node) => texts.has(node.getSourceFile().fileName));
  return Object.keys(released).flatMap((specifier) => {
    const [old, now] = ['released', 'today'].map((side) => program.getSourceFile(fileName(side, specifier)));
    if (!now) return [`${specifier}: is gone`];
    return [...new Set(entryBreaks(old, now, checker, comparison))].map((problem) => `${specifier} ${problem}`);
  });
}

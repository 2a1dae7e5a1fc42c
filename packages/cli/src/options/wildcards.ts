import { existsSync } from 'node:fs';
import { parse, sep } from 'node:path';
import type { Command } from 'commander';
import { CliError, refuse } from '../process/exit.js';

/** All that Windows takes for a wildcard, and forbids in a name. */
const WILDCARD = /[*?]/;
/** Two letters or more, since one is a drive. */
export const URL_SCHEME = /^[a-z][a-z\d+.-]+:\/\//i;
/** The options that name a file to read. An output is never a pattern, which could only match what must be kept. */
const READ_OPTIONS = ['input', 'cuts'];

/** The paths that `word` stands for, in order. A word that is no pattern stands for itself. */
export async function expandWildcards(word: string): Promise<string[]> {
  // The root is set aside for the ? of a long path, as in \\?\C:\talks.
  const { root } = parse(word);
  const segments = word.slice(root.length).replaceAll(sep, '/').split('/');
  const firstWild = segments.findIndex((segment) => WILDCARD.test(segment));
  if (firstWild < 0 || URL_SCHEME.test(word) || existsSync(word)) return [word];

  const folder = root + segments.slice(0, firstWild).join(sep);
  const pattern = segments.slice(firstWild).join('/').replaceAll('[', '\\[');
  // The main entry is prebundled, which would hide its dependencies from our list of licences.
  const { glob } = await import('glob/raw');
  // Absolute, because glob gets the relative paths in a network share wrong.
  const paths = await glob(pattern, { cwd: folder || '.', absolute: true, nocase: true, nobrace: true, noext: true });
  if (paths.length === 0) throw new CliError(`nothing matches ${word}.\nCheck the name and the folder.`);
  return paths.sort();
}

async function expandAll(words: readonly string[]): Promise<string[]> {
  return (await Promise.all(words.map(expandWildcards))).flat();
}

async function expandToOne(word: string, flag: string): Promise<string | undefined> {
  const paths = await expandWildcards(word);
  if (paths.length === 1) return paths[0];
  refuse(`${flag} takes one file, but ${word} matches ${paths.length}.\nName one of them.`);
}

/** Does for a parsed command's inputs what the shells of other systems have done before it starts. */
export async function expandInputs(command: Command): Promise<void> {
  const [operands] = command.processedArgs;
  if (Array.isArray(operands)) command.processedArgs[0] = await expandAll(operands);
  for (const name of READ_OPTIONS) {
    const value: unknown = command.getOptionValue(name);
    if (Array.isArray(value)) command.setOptionValueWithSource(name, await expandAll(value), 'cli');
    if (typeof value === 'string') command.setOptionValueWithSource(name, await expandToOne(value, `--${name}`), 'cli');
  }
}

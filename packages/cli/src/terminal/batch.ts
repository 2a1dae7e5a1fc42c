import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { BatchFile, FileResult } from '@hushcut/queue';
import { withFlagHint } from '../process/exit.js';
import { describePlacement, formatDuration } from './figures.js';
import { printable } from './printable.js';
import type { Reporter } from './reporter.js';

const STATUSES = ['done', 'skipped', 'queued', 'failed'] as const;

/** Gives the paths of these files in a text as the user would write them. */
type Shortener = (text: string, files: readonly BatchFile[]) => string;

/** The library's paths are absolute. Those below the working folder, or below what was typed as relative, are not. */
export function pathShortener(typed: readonly string[]): Shortener {
  const roots = ['.', ...typed].filter((path) => !isAbsolute(path)).map((path) => resolve(path));
  const isRelative = (path: string): boolean => roots.some((root) => path === root || path.startsWith(root + sep));
  return (text, files) =>
    files
      .flatMap(({ input, output }) => [input, output].filter(isRelative))
      .reduce((all, path) => all.replaceAll(path, () => printable(relative('.', path))), text);
}

/** Says what cannot wait for the closing table. */
export function reportFile(result: FileResult, reporter: Reporter, shorten: (text: string) => string): void {
  const name = printable(shorten(result.input));
  const named = (text: string): string =>
    text.includes(result.input) ? shorten(text).replaceAll(result.input, () => name) : `${name}: ${shorten(text)}`;
  if (result.status === 'failed') {
    reporter.error(named(result.code === 'OUTPUT_EXISTS' ? withFlagHint(result) : result.message));
    return;
  }
  if (result.status === 'done') for (const warning of result.warnings) reporter.warn(named(warning));
  reporter.message({ level: 'info', text: `${name}: ${result.status}` });
}

function remark(result: FileResult & { status: 'done' }): string {
  const words = result.cutWordCount === undefined ? '' : `words cut: ${result.cutWordCount}`;
  const text = [describePlacement(result), words].filter(Boolean).join('; ');
  return text && ` (${text})`;
}

function row(status: string, figures: readonly string[], name: string): string {
  const cells = [0, 1, 2].map((column) => (figures[column] ?? '').padStart(10));
  return `${status.padEnd(6)}${cells.join('')}  ${name}`;
}

/** A row for each file that was cut or failed, then the totals. */
export function formatBatchTable(results: readonly FileResult[], shorten: Shortener): string {
  const shortName = (file: BatchFile): string => printable(shorten(file.input, [file]));
  const done = results.filter((result) => result.status === 'done');
  const figures = (of: typeof done): string[] => {
    const sum = (field: 'inputSeconds' | 'outputSeconds' | 'cutCount'): number =>
      of.reduce((total, result) => total + result[field], 0);
    return [formatDuration(sum('inputSeconds')), formatDuration(sum('outputSeconds')), `${sum('cutCount')}`];
  };
  const rows = [
    ...done.map((result) => row('done', figures([result]), shortName(result) + remark(result))),
    ...results
      .filter((result) => result.status === 'failed')
      .map((result) => row('failed', [], `${shortName(result)} (${printable(result.code)})`)),
  ];
  const counts = STATUSES.flatMap((status) => {
    const count = results.filter((result) => result.status === status).length;
    return count > 0 ? `${count} ${status}` : [];
  }).join(', ');
  if (rows.length === 0) return counts;
  return [row('Status', ['Input', 'Output', 'Cuts'], 'File'), ...rows, row('Total', figures(done), counts)].join('\n');
}

import { isAbsolute, relative } from 'node:path';
import type { FileResult } from '@hushcut/queue';
import { printable } from './printable.js';
import type { Reporter } from './reporter.js';
import { formatDuration } from './time.js';

const STATUSES = ['done', 'skipped', 'queued', 'failed'] as const;

function shortName(path: string): string {
  const below = relative('.', path);
  return printable(below.startsWith('..') || isAbsolute(below) ? path : below);
}

/** Says what cannot wait for the closing table. */
export function reportFile(result: FileResult, reporter: Reporter): void {
  const name = shortName(result.input);
  if (result.status === 'failed') {
    const message = result.message.replaceAll(result.input, () => name);
    reporter.error(message.includes(name) ? message : `${name}: ${message}`);
    return;
  }
  if (result.status === 'done') for (const warning of result.warnings) reporter.warn(`${name}: ${warning}`);
  reporter.message({ level: 'info', text: `${name}: ${result.status}` });
}

const formatOffset = (seconds = 0): string =>
  seconds === 0 ? '' : ` (began ${Math.abs(seconds).toFixed(3)} s ${seconds > 0 ? 'later' : 'earlier'})`;

function row(status: string, figures: readonly string[], name: string): string {
  const cells = [0, 1, 2].map((column) => (figures[column] ?? '').padStart(10));
  return `${status.padEnd(6)}${cells.join('')}  ${name}`;
}

/** A row for each file that was cut or failed, then the totals. */
export function formatBatchTable(results: readonly FileResult[]): string {
  const done = results.filter((result) => result.status === 'done');
  const figures = (of: typeof done): string[] => {
    const sum = (field: 'inputSeconds' | 'outputSeconds' | 'cutCount'): number =>
      of.reduce((total, result) => total + result[field], 0);
    return [formatDuration(sum('inputSeconds')), formatDuration(sum('outputSeconds')), `${sum('cutCount')}`];
  };
  const rows = [
    ...done.map((result) =>
      row('done', figures([result]), shortName(result.input) + formatOffset(result.offsetSeconds)),
    ),
    ...results
      .filter((result) => result.status === 'failed')
      .map(({ input, code }) => row('failed', [], `${shortName(input)} (${printable(code)})`)),
  ];
  const counts = STATUSES.flatMap((status) => {
    const count = results.filter((result) => result.status === status).length;
    return count > 0 ? `${count} ${status}` : [];
  }).join(', ');
  if (rows.length === 0) return counts;
  return [row('Status', ['Input', 'Output', 'Cuts'], 'File'), ...rows, row('Total', figures(done), counts)].join('\n');
}

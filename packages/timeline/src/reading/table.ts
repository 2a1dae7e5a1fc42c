import type { CutList, KeptSpan } from '../cut-list.js';
import { spanFault } from '../cut-list-check.js';
import { type Columns, findColumns } from './columns.js';
import { quoted, ReadError } from './error.js';
import { NumberReader, parseCell } from './numbers.js';
import { isComment, type Row, readRows } from './rows.js';
import { roundOff } from './time.js';

interface Entry {
  readonly span: KeptSpan;
  readonly line: number;
}

const SPEED_LABEL = /^speed[ :=]*(-?[\d.,]+ ?[x×]?)$/i;
const CUT_LABEL = /^(cut|remove|delete|drop|silence|silent)( ?\d+)?$/i;

/** A comment, or the row on which Audacity gives the frequencies of the label above. */
function isAside(row: Row, { start }: Columns): boolean {
  return row.cells[0] === '\\' || (isComment(row) && parseCell(row.cells[start] ?? '') === undefined);
}

function checkWidth({ cells, line }: Row, { width }: Columns): void {
  const extra = width === undefined ? undefined : cells.slice(width).find((cell) => parseCell(cell) !== undefined);
  if (extra === undefined) return;
  const next =
    'Name each column in a header, such as start,end,speed. With decimal commas, part columns by semicolons.';
  throw new ReadError('CUT_LIST_AMBIGUOUS', `${quoted(extra)} is in a column that has no name.\n${next}`, line);
}

/** Undefined for a point, which marks no span. */
function readEntry(row: Row, columns: Columns, numbers: NumberReader): Entry | undefined {
  checkWidth(row, columns);
  const { cells, line } = row;
  const cellAt = (index?: number): string => (index === undefined ? '' : (cells[index] ?? ''));
  const secondsAt = (index: number, what: 'start' | 'end' | 'length'): number => {
    const isMilliseconds = columns.milliseconds?.includes(index) && !/[:s]/i.test(cellAt(index));
    return numbers.read(cellAt(index), what, line) / (isMilliseconds ? 1000 : 1);
  };
  const start = secondsAt(columns.start, 'start');
  const end = columns.isEndLength ? roundOff(start + secondsAt(columns.end, 'length')) : secondsAt(columns.end, 'end');
  if (start === end) return undefined;

  const label = cellAt(columns.label);
  if (CUT_LABEL.test(label)) {
    const cause = `the span is labelled ${quoted(label)}, but every span in a cut list is kept.`;
    throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\nRemove the row to cut it, or rename it to keep it.`, line);
  }
  const speedText = (SPEED_LABEL.exec(label)?.[1] ?? cellAt(columns.speed)).replace(/(?<=\d) ?[x×]$/i, '');
  const speed = speedText ? numbers.read(speedText, 'speed', line) : 1;
  const span = speed === 1 ? { start, end } : { start, end, speed };
  const fault = spanFault(span);
  if (fault) throw new ReadError('CUT_LIST_INVALID', fault, line);
  return { span, line };
}

/** Labels on several tracks overlap as a matter of course. In a table that is a slip, unless a row is repeated. */
function inOrder(entries: readonly Entry[], mayOverlap: boolean): KeptSpan[] {
  const ordered: Entry[] = [];
  for (const entry of entries.toSorted((a, b) => a.span.start - b.span.start)) {
    const { span, line } = entry;
    const last = ordered.at(-1);
    if (!last || span.start >= last.span.end) {
      ordered.push(entry);
      continue;
    }
    const isRepeat = span.start === last.span.start && span.end === last.span.end;
    if (span.speed !== last.span.speed || !(mayOverlap || isRepeat)) {
      const cause = `the span from ${span.start} s overlaps the one on line ${last.line}, which ends at ${last.span.end} s.`;
      throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\nJoin them, or shorten one.`, line);
    }
    if (span.end > last.span.end) ordered[ordered.length - 1] = { span: { ...last.span, end: span.end }, line };
  }
  return ordered.map(({ span }) => span);
}

/** CSV, and Audacity labels, which are a table with tabs and no header. */
export function parseTable(text: string): CutList {
  const { rows, delimiter } = readRows(text);
  const { columns, body } = findColumns(rows, delimiter);
  const data = body.filter((row) => !isAside(row, columns));
  const times = data.flatMap(({ cells }) => [cells[columns.start] ?? '', cells[columns.end] ?? '']);
  const numbers = new NumberReader(times, delimiter);
  const entries = data.flatMap((row) => readEntry(row, columns, numbers) ?? []);
  if (entries.length === 0 && data[0]) {
    const message = 'every row marks a point, and none a span.\nGive each span to keep an end after its start.';
    throw new ReadError('CUT_LIST_INVALID', message, data[0].line);
  }
  return { version: 1, keep: inOrder(entries, columns.width === undefined) };
}

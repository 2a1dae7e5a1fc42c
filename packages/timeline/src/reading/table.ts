import { type KeptSpan, OPEN_END_SECONDS } from '../cut-list.js';
import { spanFault } from '../cut-list-check.js';
import { type Columns, findColumns } from './columns.js';
import { quoted, ReadError } from './error.js';
import { findCutRows, type MarkedList, type SideColumn, saysKeep } from './marks.js';
import { isTime, type NumberReader, numberReader, type ReadContext } from './numbers.js';
import { rangesAsLabels } from './ranges.js';
import { isComment, type Row, readRows } from './rows.js';
import { roundOff } from './time.js';

interface Entry {
  readonly span: KeptSpan;
  readonly line: number;
  readonly cells: readonly string[];
}

const SPEED_LABEL = /^speed[ :=]*(-?[\d.,]+ ?[x×]?)$/i;
const MAX_COLUMNS = 256;

/** A comment, or the row on which Audacity gives the frequencies of the label above. */
function isAside(row: Row, { start }: Columns): boolean {
  return row.cells[0] === '\\' || (isComment(row) && !isTime(row.cells[start] ?? ''));
}

function checkWidth({ cells, line }: Row, { width }: Columns): void {
  const extra = width === undefined ? undefined : cells.slice(width).find(isTime);
  if (extra === undefined) return;
  const next =
    'Name each column in a header, such as start,end,speed. With decimal commas, part columns by semicolons.';
  throw new ReadError('CUT_LIST_AMBIGUOUS', `${quoted(extra)} is in a column that has no name.\n${next}`, line);
}

const isOpenStart = (cells: readonly string[], { start }: Columns): boolean => /^(start)?$/i.test(cells[start] ?? '');
const isOpenEnd = (cells: readonly string[], { end }: Columns): boolean => /^(end)?$/i.test(cells[end] ?? '?');

/** Undefined for a point, which marks no span. */
function readEntry(row: Row, columns: Columns, numbers: NumberReader): Entry | undefined {
  checkWidth(row, columns);
  const { cells, line } = row;
  const cellAt = (index?: number): string => (index === undefined ? '' : (cells[index] ?? ''));
  const secondsAt = (index: number, what: 'start' | 'end' | 'length'): number => {
    const isMilliseconds = columns.milliseconds?.includes(index) && !/[:s]/i.test(cellAt(index));
    return numbers.read(cellAt(index), what, line) / (isMilliseconds ? 1000 : 1);
  };
  const start = isOpenStart(cells, columns) && !isOpenEnd(cells, columns) ? 0 : secondsAt(columns.start, 'start');
  const readEnd = (): number =>
    columns.isEndLength ? roundOff(start + secondsAt(columns.end, 'length')) : secondsAt(columns.end, 'end');
  const end = isOpenEnd(cells, columns) ? OPEN_END_SECONDS : readEnd();
  if (start === end) return undefined;

  const label = cellAt(columns.label);
  const speedText = (SPEED_LABEL.exec(label)?.[1] ?? cellAt(columns.speed)).replace(/(?<=\d) ?[x×]$/i, '');
  const speed = speedText ? numbers.read(speedText, 'speed', line) : 1;
  const span = speed === 1 ? { start, end } : { start, end, speed };
  const fault = spanFault(span, numbers.earliestSeconds);
  if (fault) throw new ReadError('CUT_LIST_INVALID', fault, line);
  return { span, line, cells };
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
    if (span.end > last.span.end) ordered[ordered.length - 1] = { ...entry, span: { ...last.span, end: span.end } };
  }
  return ordered.map(({ span }) => span);
}

/** Only a span that comes first, in the list and in time, may leave its start out, and only the latest its end. */
function checkOpenSpans(entries: readonly Entry[], columns: Columns): void {
  const missing = (what: string, only: string, { line }: Entry): ReadError =>
    new ReadError('CUT_LIST_INVALID', `the ${what} is missing.\nGive one: only the ${only} of the recording.`, line);
  const isFirst = ({ end }: KeptSpan, row: number): boolean =>
    row === 0 && entries.slice(1).every(({ span }) => span.start >= end);
  const late = entries.find(({ span, cells }, row) => isOpenStart(cells, columns) && !isFirst(span, row));
  if (late) throw missing('start', 'first span may run from the start', late);
  const latest = entries.reduce((seconds, { span }) => Math.max(seconds, span.start), 0);
  const early = entries.find(({ span, cells }) => isOpenEnd(cells, columns) && span.start < latest);
  if (early) throw missing('end', 'last span may run to the end', early);
}

function sideColumns(entries: readonly Entry[], columns: Columns, delimiter: string): SideColumn[] {
  const { start, end, speed, label, names } = columns;
  // Where spaces part the cells, a label's words are several of them.
  const rows = entries.map(({ cells }) =>
    delimiter === ' ' && label ? [...cells.slice(0, label), cells.slice(label).join(' ')] : cells,
  );
  const width = rows.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0);
  if (width > MAX_COLUMNS) {
    const message = `this has over ${MAX_COLUMNS} columns, the limit for a cut list.\nCheck that it is the right file.`;
    throw new ReadError('LIMIT_EXCEEDED', message);
  }
  return Array.from({ length: width }, (_, index) => index)
    .filter((index) => ![start, end, speed].includes(index))
    .map((index) => ({ name: names?.[index] ?? '', cells: rows.map((cells) => cells[index] ?? '') }));
}

function readTable(text: string, context: ReadContext): MarkedList {
  const { warn } = context;
  const { rows, delimiter } = readRows(text);
  const { columns, body } = findColumns(rows, delimiter);
  const data = body.filter((row) => !isAside(row, columns));
  const times = data.flatMap(({ cells }) => [cells[columns.start] ?? '', cells[columns.end] ?? '']);
  const numbers = numberReader(times, delimiter, context);
  const entries = data.flatMap((row) => readEntry(row, columns, numbers) ?? []);
  if (entries.length === 0 && data[0]) {
    const message = 'every row marks a point, and none a span.\nGive each span to keep an end after its start.';
    throw new ReadError('CUT_LIST_INVALID', message, data[0].line);
  }
  checkOpenSpans(entries, columns);
  const sides = sideColumns(entries, columns, delimiter);
  const cutRows = findCutRows(sides, {
    lineOf: (row) => entries[row]?.line,
    isSped: (row) => entries[row]?.span.speed !== undefined,
    warn,
  });
  const kept = entries.filter((_, row) => !cutRows.has(row));
  const cut = entries.filter((_, row) => cutRows.has(row));
  return {
    start: numbers.earliestSeconds,
    cut: inOrder(cut, true),
    keep: inOrder(kept, columns.width === undefined),
    isSure: columns.speed !== undefined || saysKeep(sides, columns.names),
  };
}

/** CSV, Audacity labels, which are a table with tabs and no header, and lines of ranges. */
export function parseTable(text: string, context: ReadContext): MarkedList {
  try {
    return readTable(text, context);
  } catch (error) {
    // Ranges come second, since a table may hold a name such as 1-2.
    const labels = error instanceof ReadError ? rangesAsLabels(text) : undefined;
    if (labels === undefined) throw error;
    return readTable(labels, context);
  }
}

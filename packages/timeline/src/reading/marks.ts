import type { CutList, KeptSpan } from '../cut-list.js';
import { quoted, ReadError } from './error.js';
import { flagOf, labelMark, type Mark, plainMark, wordsOf } from './mark-words.js';

/** A column beside the times, with a cell for each span. `name` is empty where there is no header. */
export interface SideColumn {
  readonly name: string;
  readonly cells: readonly string[];
}

interface MarkContext {
  readonly lineOf: (row: number) => number | undefined;
  readonly warn: (text: string) => void;
  /** Whether the span has a speed of its own, and so is meant to be played. */
  readonly isSped: (row: number) => boolean;
  /** Whether a list may hold fields that mean nothing here, as JSON may. A doubt about such a field is no fault. */
  readonly isExtensible?: boolean;
}

/** What the reader of each format gives. Both kinds of span are sorted and disjoint. */
export interface MarkedList extends Omit<CutList, 'version'> {
  readonly cut: readonly KeptSpan[];
  /** Whether the file says in some other way which spans are kept, so that it cannot be meant the other way round. */
  readonly isSure: boolean;
}

type Reading = Mark | 'unclear' | undefined;

const COUNTS = /^(id|index|idx|n|no|nr|num|number|speaker|track|channel|take|scene|camera|score|confidence|gain)$/;
const PROSE = /^(text|transcript|words?|title|chapter|caption|speaker|file|filename|path)$/;
const DECIDES = /^(action|decision|mark|verdict)$/;

const isNamed = (name: string, pattern: RegExp): boolean => wordsOf(name).some((word) => pattern.test(word));
const opposite = (mark: Mark): Mark => (mark === 'keep' ? 'cut' : 'keep');

/** Yes and no under a header that says what a yes means. */
function readFlags(cells: readonly string[], yes: Mark): Reading[] {
  const hasNo = cells.some((cell) => flagOf(cell) === false);
  const hasTick = cells.some((cell) => /^[✓✔☑✅]/u.test(cell));
  return cells.map((cell) => {
    // Beside ticks an x is a cross, and beside written noes an empty cell is undecided.
    if ((hasTick && /^x$/i.test(cell)) || (!cell && hasNo && yes === 'keep')) return 'unclear';
    const flag = cell ? flagOf(cell) : false;
    if (flag === undefined) return plainMark(cell)?.mark ?? 'unclear';
    return flag ? yes : opposite(yes);
  });
}

function readLabels({ name, cells }: SideColumn, { lineOf, warn, isSped, isExtensible }: MarkContext): Reading[] {
  const plain = cells.map(plainMark);
  const orders = new Set(plain.flatMap((found) => (found?.isOrder ? [found.mark] : [])));
  const isForMarks = orders.size === 2 || (orders.size === 1 && isNamed(name, DECIDES));
  const isProse = isNamed(name, PROSE);
  const told = new Set<string>();
  return cells.map((cell, row) => {
    // A pause that has a speed is described, not cut.
    if (!cell || (isSped(row) && !plain[row]?.isOrder)) return undefined;
    const found = labelMark(cell);
    const mark = found && found !== 'keep' && !plain[row] && (isProse || isExtensible) ? 'mention' : found;
    if (mark === undefined) return isForMarks && !isExtensible && !/^speed\b/i.test(cell) ? 'unclear' : undefined;
    const isGuess = !plain[row] && (mark === 'mention' || mark === 'cut');
    if (isGuess && !isExtensible && !told.has(mark)) {
      told.add(mark);
      const reading = mark === 'cut' ? 'a mark, and its span is cut' : 'a name, and does not cut its span';
      warn(`line ${lineOf(row)}: ${quoted(cell)} is read as ${reading}. To be sure, write only keep or cut.`);
    }
    if (mark === 'mention') return undefined;
    // "Speech" beside a mark to cut does not contradict it.
    return mark === 'keep' && plain[row]?.isOrder === false ? undefined : mark;
  });
}

function readColumn(column: SideColumn, context: MarkContext): Reading[] {
  const { name, cells } = column;
  const filled = cells.filter(Boolean);
  const isFlags = filled.every((cell) => flagOf(cell) !== undefined);
  const isMeasure = !isFlags && filled.every((cell) => /^[-\d.,:;]*\d$/.test(cell));
  if (filled.length === 0 || isMeasure) return [];
  const header = plainMark(name);
  if (header?.isOrder) {
    const isUnrelated = context.isExtensible && !filled.some((cell) => flagOf(cell) !== undefined || plainMark(cell));
    return isUnrelated ? [] : readFlags(cells, header.mark);
  }
  if (header && isFlags) {
    return readFlags(cells, header.mark).map((mark, row) =>
      mark === 'keep' || context.isSped(row) ? undefined : mark,
    );
  }
  if (context.isExtensible && isFlags) return [];
  const isMostlyFlags =
    2 * filled.filter((cell) => /\D/.test(cell) && flagOf(cell) !== undefined).length > filled.length;
  if (!isFlags && (!isMostlyFlags || context.isExtensible || isNamed(name, PROSE))) return readLabels(column, context);
  if (name === '#' || isNamed(name, COUNTS)) return [];
  // Nothing says whether a yes keeps or cuts. Only a yes on every row leaves no row out.
  const isSuspect = filled.length < cells.length || wordsOf(name).some((word) => plainMark(word)?.mark === 'cut');
  return cells.map((cell) => (cell && (isSuspect || !flagOf(cell) || /^x$/i.test(cell)) ? 'unclear' : undefined));
}

/** Whether a header or a cell says in so many words that spans are kept. */
export function saysKeep(columns: readonly SideColumn[], names: readonly string[] = []): boolean {
  if (names.some((name) => isNamed(name, /^keep$/) || plainMark(name)?.mark === 'keep')) return true;
  return columns.some(({ cells }) => cells.some((cell) => cell && labelMark(cell) === 'keep'));
}

/** The rows that any column marks as cut. Throws for a mark that is unclear, and for marks that disagree. */
export function findCutRows(columns: readonly SideColumn[], context: MarkContext): Set<number> {
  const marks = new Map<number, Mark>();
  const readings = columns.map((column) => ({ ...column, found: readColumn(column, context) }));
  const doubt = (row: number, cause: string): ReadError => {
    const next = 'Write keep or cut there, or yes or no in a column named keep. If it is no mark, rename or remove it.';
    return new ReadError('CUT_LIST_AMBIGUOUS', `${cause}.\n${next}`, context.lineOf(row));
  };
  for (const { name, cells, found } of readings) {
    for (const [row, mark] of found.entries()) {
      if (!mark) continue;
      const cell = (): string => `${quoted(cells[row] ?? '')}${name && ` under ${quoted(name)}`}`;
      if (mark === 'unclear') throw doubt(row, `it is not clear whether ${cell()} keeps the span or cuts it`);
      if (marks.get(row) === opposite(mark) || (mark === 'cut' && context.isSped(row))) {
        throw doubt(row, `${cell()} says to ${mark} the span, and the rest of its row to ${opposite(mark)} it`);
      }
      marks.set(row, mark);
    }
  }
  return new Set([...marks].flatMap(([row, mark]) => (mark === 'cut' ? [row] : [])));
}

import { quoted, ReadError } from './error.js';
import { parseTime } from './time.js';
import { isTimecode, type ListedRecording, TimecodeReader } from './timecodes.js';

const GROUPED = /^[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const DECIMALS_OR_THOUSANDS = /^-?[1-9]\d{0,2}([.,])\d{3}$/;

/** A time, which may have a spreadsheet's marks between its thousands. */
function parseCell(cell: string): number | undefined {
  const groupMark = GROUPED.exec(cell)?.[1];
  return parseTime(cell) ?? (groupMark ? parseTime(cell.replaceAll(groupMark, '')) : undefined);
}

function parseNegative(cell: string): number | undefined {
  const seconds = /^-\d/.test(cell) ? parseCell(cell.slice(1)) : undefined;
  return seconds === undefined ? undefined : 0 - seconds;
}

export const isTime = (cell: string): boolean => isTimecode(cell) || parseCell(cell) !== undefined;

/** What the reader of each format is given. */
export interface ReadContext {
  readonly recording: ListedRecording;
  readonly warn: (text: string) => void;
}

/** Reads a list's numbers. Whether 1,234 has decimals or thousands is told by the others, or else refused. */
export class NumberReader {
  /** Below zero only if the first time is. Further down, or among spaces, a minus may be a dash or a slip. */
  readonly earliestSeconds: number;
  readonly #decimalMarks = new Set<string>();
  readonly #timecodes: TimecodeReader;

  constructor(cells: readonly string[], delimiter: string, { recording, warn }: ReadContext) {
    this.#timecodes = new TimecodeReader(cells, recording, warn);
    this.earliestSeconds = delimiter === ' ' ? 0 : (parseNegative(cells[0] ?? '') ?? 0);
    for (const cell of cells) {
      const mark = /([.,])\d+$/.exec(cell)?.[1];
      if (mark && !DECIMALS_OR_THOUSANDS.test(cell)) this.#decimalMarks.add(mark);
    }
    if (this.#decimalMarks.size > 0) return;
    this.#decimalMarks.add(delimiter === ';' && cells.some((cell) => cell.includes(',')) ? ',' : '.');
  }

  read(cell: string, what: 'start' | 'end' | 'length' | 'speed', line?: number): number {
    if (what !== 'speed' && isTimecode(cell)) return this.#timecodes.read(cell, what, line);
    const mark = DECIMALS_OR_THOUSANDS.exec(cell)?.[1];
    if (mark && !this.#decimalMarks.has(mark)) {
      const cause = `the "${mark}" in ${cell} could mark decimals or thousands.`;
      throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\nWrite ${cell}0 or ${cell.replace(mark, '')}.`, line);
    }
    const value = what === 'speed' && /[:s]/i.test(cell) ? undefined : parseCell(cell);
    if (value !== undefined) return value;
    const early = what === 'start' || what === 'end' ? parseNegative(cell) : undefined;
    if (early !== undefined && early >= this.earliestSeconds) return early;
    const next =
      what === 'speed'
        ? 'Give a number, such as 4.'
        : `Give seconds from ${this.earliestSeconds}, such as 62.5, or 1:02.5.`;
    throw new ReadError('CUT_LIST_INVALID', `the ${what} is ${cell ? quoted(cell) : 'missing'}.\n${next}`, line);
  }
}

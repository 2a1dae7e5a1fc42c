import { quoted, ReadError } from './error.js';
import { parseTime } from './time.js';
import { isTimecode, type ListedRecording, timecodeReader } from './timecodes.js';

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

export interface NumberReader {
  /** Below zero only if the first time is. Further down, or among spaces, a minus may be a dash or a slip. */
  readonly earliestSeconds: number;
  read(cell: string, what: 'start' | 'end' | 'length' | 'speed', line?: number): number;
}

/** Reads a list's numbers. Whether 1,234 has decimals or thousands is told by the others, or else refused. */
export function numberReader(cells: readonly string[], delimiter: string, context: ReadContext): NumberReader {
  const readTimecode = timecodeReader(cells, context.recording, context.warn);
  const earliestSeconds = delimiter === ' ' ? 0 : (parseNegative(cells[0] ?? '') ?? 0);
  const plain = cells.filter((cell) => !DECIMALS_OR_THOUSANDS.test(cell));
  const decimalMarks = new Set(plain.flatMap((cell) => /([.,])\d+$/.exec(cell)?.[1] ?? []));
  const usualMark = delimiter === ';' && cells.some((cell) => cell.includes(',')) ? ',' : '.';
  if (decimalMarks.size === 0) decimalMarks.add(usualMark);

  const read: NumberReader['read'] = (cell, what, line) => {
    if (what !== 'speed' && isTimecode(cell)) return readTimecode(cell, what, line);
    const mark = DECIMALS_OR_THOUSANDS.exec(cell)?.[1];
    if (mark && !decimalMarks.has(mark)) {
      const cause = `the "${mark}" in ${cell} could mark decimals or thousands.`;
      throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\nWrite ${cell}0 or ${cell.replace(mark, '')}.`, line);
    }
    const value = what === 'speed' && /[:s]/i.test(cell) ? undefined : parseCell(cell);
    if (value !== undefined) return value;
    const early = what === 'start' || what === 'end' ? parseNegative(cell) : undefined;
    if (early !== undefined && early >= earliestSeconds) return early;
    const model = what === 'speed' ? 'a number, such as 4' : `seconds from ${earliestSeconds}, such as 62.5, or 1:02.5`;
    throw new ReadError('CUT_LIST_INVALID', `the ${what} is ${cell ? quoted(cell) : 'missing'}.\nGive ${model}.`, line);
  };
  return { earliestSeconds, read };
}

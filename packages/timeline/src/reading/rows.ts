import Papa from 'papaparse';
import { ReadError } from './error.js';
import { isTime } from './numbers.js';
import { isTimecode } from './timecodes.js';

export interface Row {
  /** Where the row begins, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

// A tie goes to the earlier one: a comma may be a decimal one, and a space may be padding.
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const SAMPLE_CHARACTERS = 16_384;

/** A spreadsheet's error in a row's first cell, such as #N/A, #DIV/0! or ####, starts no comment. */
export function isComment({ cells }: Row): boolean {
  const [first = '', second] = cells.filter(Boolean);
  if (first.startsWith('//')) return true;
  return first.startsWith('#') && !(second && /^#+(\p{Lu}[\p{Lu}\d/_]*[!?]?)?$/u.test(first) && first !== '#');
}

function split(text: string, delimiter: string): Papa.ParseResult<string[]> {
  // Audacity quotes nothing, so a quote in a label is only a character.
  return Papa.parse<string[]>(text, { delimiter, newline: '\n', ...(delimiter === '\t' ? { fastMode: true } : {}) });
}

function clean(cell: string): string {
  return cell
    .normalize('NFKC')
    .trim()
    .replace(/^"(.*)"$/, '$1');
}

/** The one that gives the most rows with two times. Counting columns, as is usual, is misled by decimal commas. */
function findDelimiter(text: string): string {
  const sample = text.trimStart().slice(0, SAMPLE_CHARACTERS);
  const scoreRow = (raw: string[]): number => {
    const times = raw.map(clean).filter(isTime);
    // Split at their own semicolons, drop-frame timecodes look like times too.
    return Number(times.length > 1) + Number(times.filter(isTimecode).length > 1);
  };
  const present = DELIMITERS.filter((delimiter) => sample.includes(delimiter));
  const scores = present.map((delimiter) => split(sample, delimiter).data.reduce((sum, raw) => sum + scoreRow(raw), 0));
  return present[scores.indexOf(Math.max(...scores))] ?? ',';
}

/** The rows that hold anything. */
export function readRows(text: string): { rows: Row[]; delimiter: string } {
  const delimiter = findDelimiter(text);
  const { data, errors } = split(text, delimiter);
  const rows: Row[] = [];
  let line = 1;
  for (const [index, raw] of data.entries()) {
    if (index === errors[0]?.row) {
      throw new ReadError('CUT_LIST_INVALID', 'a quote is not closed where its cell ends.\nClose or remove it.', line);
    }
    const cells = (delimiter === ' ' ? raw.filter(Boolean) : raw).map(clean);
    if (cells.some(Boolean)) rows.push({ line, cells });
    line += raw.join('').split('\n').length;
  }
  return { rows, delimiter };
}

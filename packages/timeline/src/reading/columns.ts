import { quoted, ReadError } from './error.js';
import { plainMark, wordsOf } from './mark-words.js';
import { isTime } from './numbers.js';
import { isComment, type Row } from './rows.js';

/** Where a table's values are, as indices into a row's cells. */
export interface Columns {
  readonly start: number;
  readonly end: number;
  readonly speed?: number;
  readonly label?: number;
  /** The cells of the header, if there is one. */
  readonly names?: readonly string[];
  /** A number from here on belongs to no column. Labels have no such place: a name may be a number. */
  readonly width?: number;
  /** The `end` column holds each span's length. */
  readonly isEndLength?: boolean;
  /** The columns that are in milliseconds. */
  readonly milliseconds?: readonly number[];
}

const START = /^(start|begin|from|in)(time)?$/;
const END = /^(end|stop|to|out)(time)?$/;
const LENGTH = /^(duration|length)$/;
const SPEED = /^speed$/;
const MILLISECONDS = /^(ms|msec|milliseconds?)$/;
const HARMLESS =
  /^(time|timestamp|at|in|point|keep|clip|segment|span|s|secs?|seconds?|hh?|mm|ss|ff|timecode|tc|source|src)$/;
const UNIT =
  /^(in|time|timecode|tc|s|secs?|seconds?|ms|msec|milliseconds?|hh?|hours?|mm?|mins?|minutes?|ss|ff|frames?|samples?)$/;
const MISLEADING = /^(ms|frames?|samples?|min|minutes?|silence|pause|cut|remove|delete)$/;
const TITLE_OF_CUTS = /\bto (be )?(cut|removed?|deleted?)\b|^(silences|pauses)$/;

function columnNamed({ cells }: Row, name: RegExp): number | undefined {
  const words = cells.map(wordsOf);
  // "End in seconds" is no start, so a name that begins with the word comes first.
  const leading = words.findIndex(([first = '']) => name.test(first));
  const isNamed = (all: string[]): boolean =>
    all.some((word) => name.test(word) && (word !== 'in' || word === all.at(-1)));
  const index = leading >= 0 ? leading : words.findIndex(isNamed);
  return index < 0 ? undefined : index;
}

function unclearName(name: string, line: number): ReadError {
  const cause = `the column ${quoted(name)} may not hold the seconds of spans to keep.`;
  return new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\nIf it does, name the columns start and end.`, line);
}

function namedColumns(row: Row): Columns | undefined {
  const start = columnNamed(row, START);
  const namedEnd = columnNamed(row, END);
  const end = namedEnd ?? columnNamed(row, LENGTH);
  if (start === undefined || end === undefined || start === end) return undefined;
  const width = row.cells.findLastIndex(Boolean) + 1;
  return { start, end, speed: columnNamed(row, SPEED), width, isEndLength: namedEnd === undefined };
}

/** Those of the two columns of times that are in milliseconds. Throws if either may hold anything but that or seconds. */
function readUnits(header: Row, units: Row | undefined, { start, end }: Columns): number[] {
  const isKnown = (word: string): boolean => [START, END, LENGTH, MILLISECONDS, HARMLESS].some((w) => w.test(word));
  return [start, end].filter((index) => {
    const name = `${header.cells[index]}${units ? ` ${units.cells[index] ?? ''}` : ''}`;
    // These would be taken for minutes and seconds, and for hours, minutes and seconds.
    const isOtherClock = /h:mm(?!:s)|(?<!h:)mm:ss:ff/i.test(name);
    if (isOtherClock || !wordsOf(name).every(isKnown)) throw unclearName(name, header.line);
    return wordsOf(name).some((word) => MILLISECONDS.test(word));
  });
}

/** A row such as `(s),(s)`, or the rule under a Markdown table's header. */
function isUnits({ cells }: Row, { start, end }: Columns): boolean {
  const text = `${cells[start] ?? ''} ${cells[end] ?? ''}`;
  return text !== ' ' && !/[\d?#]/.test(text) && wordsOf(text).every((word) => UNIT.test(word));
}

/** A mistyped first row counts too, so that it is refused and not passed over as a title. */
function looksLikeData(row: Row): boolean {
  const { cells } = row;
  const [first = '', second = ''] = cells.filter(Boolean);
  if (isComment(row)) return false;
  if (cells.some(isTime)) return true;
  return /\d/.test(first) && (/^[-+\d\s.,:;|]+$/.test(first) || (/^\W?\d/.test(first) && /^\W?\d/.test(second)));
}

/** A title such as "Parts to remove" turns the whole list round. */
function checkTitles(titles: readonly Row[]): void {
  for (const { cells, line } of titles) {
    const title = cells.join(' ').trim();
    if (plainMark(title)?.mark !== 'cut' && !TITLE_OF_CUTS.test(wordsOf(title).join(' '))) continue;
    const cause = `${quoted(title)} may mean that the spans below are to be cut, but a span with no mark is kept.`;
    const next = 'Remove this line, and write cut after each span to cut.';
    throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\n${next}`, line);
  }
}

/** Finds the header, if there is one, and passes over what stands above the data. */
export function findColumns(rows: readonly Row[], delimiter: string): { columns: Columns; body: Row[] } {
  const firstData = rows.findIndex(looksLikeData);
  const lead = firstData < 0 ? rows : rows.slice(0, firstData);
  const header = lead.slice(-20).findLast(namedColumns);
  const named = header && namedColumns(header);
  if (header && named) {
    const below = rows.filter(({ line }) => line > header.line);
    const units = below[0] && isUnits(below[0], named) ? below[0] : undefined;
    const milliseconds = readUnits(header, units, named);
    checkTitles(lead.filter(({ line }) => line < header.line));
    const isHeading = ({ cells }: Row): boolean =>
      [header, units].some((row) => row?.cells.every((cell, index) => cell === cells[index]));
    return { columns: { ...named, milliseconds, names: header.cells }, body: below.filter((row) => !isHeading(row)) };
  }
  if (firstData < 0) {
    const next = 'A cut list is JSON, Audacity labels, or CSV with the start and end of each span to keep.';
    throw new ReadError('CUT_LIST_INVALID', `this holds no times.\n${next}`);
  }
  const body = rows.slice(firstData);
  const first = body.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Number.POSITIVE_INFINITY);
  const isMarkFirst = body.every((row) => isComment(row) || plainMark(row.cells[first] ?? ''));
  const start = isMarkFirst ? first + 1 : first;
  const above = lead.at(-1);
  const names = above?.cells[start + 1] && delimiter !== ' ' ? above.cells : undefined;
  checkTitles(names ? lead.slice(0, -1) : lead);
  if (above && names) {
    const unclear = names.slice(start, start + 2).find((name) => wordsOf(name).some((w) => MISLEADING.test(w)));
    if (unclear) throw unclearName(unclear, above.line);
  }
  return {
    columns: { start, end: start + 1, label: start + 2, names, ...(delimiter === '\t' ? {} : { width: start + 2 }) },
    body,
  };
}

import { parse as parseWithPlaces } from '@humanwhocodes/momoa';
import type { CutList } from '../cut-list.js';
import { checkLocatedCutList } from '../cut-list-check.js';
import { quoted, ReadError } from './error.js';
import { flagOf, plainMark } from './mark-words.js';
import { findCutRows } from './marks.js';

const MAX_NAMED_KEYS = 8;
const MAX_SPAN_KEYS = 256;

// JSON.parse is far quicker but knows no lines, so the second parser runs only to place a fault.
function lineOf(text: string, field: string, spanIndex?: number): number | undefined {
  try {
    const { body } = parseWithPlaces(text);
    const members = body.type === 'Object' ? body.members : [];
    const value = members.findLast(({ name }) => name.type === 'String' && name.value === field)?.value;
    const span = value?.type === 'Array' && spanIndex !== undefined ? value.elements[spanIndex] : undefined;
    return (span ?? value ?? body).loc.start.line;
  } catch (error) {
    return (error as { line?: number }).line;
  }
}

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const message = 'this is not valid JSON.\nLook for a missing or extra comma, quote or bracket, here or just above.';
    throw new ReadError('CUT_LIST_INVALID', message, lineOf(text, ''));
  }
}

function unknownKeys(objects: readonly object[], known: readonly string[]): string[] {
  return [...new Set(objects.flatMap(Object.keys))].filter((key) => !known.includes(key));
}

function listed(keys: readonly string[]): string {
  return keys.slice(0, MAX_NAMED_KEYS).map(quoted).join(', ') + (keys.length > MAX_NAMED_KEYS ? ' and more' : '');
}

function cellOf(span: object, key: string): string {
  const value = (span as Record<string, unknown>)[key];
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value).trim() : '';
}

/** Fields that version 1 does not define are left out with a warning. One that marks its span as cut is honoured. */
export function parseJson(text: string, warn: (text: string) => void): CutList {
  const list = parseValue(text);
  checkLocatedCutList(list, (field, spanIndex) => lineOf(text, field, spanIndex));
  const listKeys = unknownKeys([list], ['version', 'duration', 'keep']);
  if (listKeys.length > 0) warn(`ignored ${listed(listKeys)}: a cut list has only "version", "duration" and "keep".`);
  const spanKeys = unknownKeys(list.keep, ['start', 'end', 'speed']);
  const columns = spanKeys.slice(0, MAX_SPAN_KEYS).map((name) => {
    const cells = list.keep.map((span) => cellOf(span, name));
    // A span that lacks the key stands in "keep" like any other.
    const absent = plainMark(name)?.mark === 'keep' && cells.some((cell) => flagOf(cell) !== undefined) ? 'yes' : '';
    return { name, cells: cells.map((cell) => cell || absent) };
  });
  const cutRows = findCutRows(columns, {
    lineOf: (row) => lineOf(text, 'keep', row),
    isSped: (row) => (list.keep[row]?.speed ?? 1) !== 1,
    isExtensible: true,
    warn,
  });
  if (spanKeys.length > 0) {
    const effect = cutRows.size > 0 ? `Spans marked there as cut are left out: ${cutRows.size}` : 'The rest is ignored';
    warn(`a span has only "start", "end" and "speed", not ${listed(spanKeys)}. ${effect}.`);
  }
  const keep = list.keep
    .filter((_, row) => !cutRows.has(row))
    .map(({ start, end, speed }) => (speed === undefined ? { start, end } : { start, end, speed }));
  return list.duration === undefined ? { version: 1, keep } : { version: 1, duration: list.duration, keep };
}

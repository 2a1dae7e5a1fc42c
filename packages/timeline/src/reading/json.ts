import { OPEN_END_SECONDS } from '../cut-list.js';
import { checkLocatedCutList, isRecord, type LineFinder } from '../cut-list-check.js';
import { quoted } from './error.js';
import { parseJson5 } from './json5.js';
import { flagOf, plainMark } from './mark-words.js';
import { findCutRows, type MarkedList, saysKeep } from './marks.js';
import { numberReader, type ReadContext } from './numbers.js';

const MAX_NAMED_KEYS = 8;
const MAX_SPAN_KEYS = 256;

const COMMENTS = /^(?:\s+|(?:\/\/|#).*|\/\*[\s\S]*?\*\/)*/;
const SPAN_KEYS = ['start', 'end', 'speed'];
const OTHER_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({ from: 'start', in: 'start', begin: 'start', to: 'end', out: 'end', stop: 'end' }),
);

export function looksLikeJson(text: string): boolean {
  const head = text.trimStart().slice(0, 16_384).replace(COMMENTS, '');
  return /^(\{|\[\s*[[\]{\d/#])/.test(head) || /"keep"\s*:/.test(text);
}

/** `[1, 3]` and `{ "From": 1, "To": 3 }` as `{ start: 1, end: 3 }`. */
function withUsualKeys(span: unknown): unknown {
  if (Array.isArray(span) && span.length === 2) return { start: span[0], end: span[1] };
  if (!isRecord(span) || ('start' in span && 'end' in span)) return span;
  const usual = (key: string): string => OTHER_NAMES.get(key.toLowerCase()) ?? key.toLowerCase();
  return Object.fromEntries(Object.entries(span).map(([key, value]) => [usual(key), value]));
}

/** A span as it was typed, with the line that it is on. */
type Located = { span: unknown; line?: number };

/** Reads the times that are in quotes, and sorts the spans. All else is left to the check. */
function tidySpans(written: readonly unknown[], lineOf: LineFinder, context: ReadContext): Located[] {
  const spans = written.map(withUsualKeys);
  const times = spans.flatMap((span) => (isRecord(span) ? [cellOf(span, 'start'), cellOf(span, 'end')] : []));
  const numbers = numberReader(times, ',', context);
  const located = spans.map((span, index) => {
    const line = lineOf('keep', index);
    if (!isRecord(span)) return { span, line, start: 0 };
    const read = (key: 'start' | 'end' | 'speed'): unknown => {
      if (typeof span[key] !== 'string') return span[key];
      return key === 'end' && span.end === 'end' ? OPEN_END_SECONDS : numbers.read(cellOf(span, key), key, line);
    };
    const start = read('start');
    return { span: { ...span, start, end: read('end'), speed: read('speed') }, line, start: Number(start) || 0 };
  });
  return located.sort((a, b) => a.start - b.start);
}

const unquoted = (value: unknown): unknown =>
  typeof value === 'string' && /^\d+(\.\d+)?$/.test(value) ? Number(value) : value;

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
export function parseJson(text: string, context: ReadContext): MarkedList {
  const { warn } = context;
  const { value, lineOf } = parseJson5(text, 'CUT_LIST_INVALID');
  const fields = isRecord(value) ? value : { keep: value };
  const version = unquoted(fields.version ?? 1);
  const placed = version === 1 && Array.isArray(fields.keep) ? tidySpans(fields.keep, lineOf, context) : undefined;
  const lineOfRow = (row: number): number | undefined => placed?.[row]?.line;
  const keep = placed?.map(({ span }) => span);
  const list: unknown = { ...fields, version, duration: unquoted(fields.duration), keep };
  checkLocatedCutList(list, (field, row) => (row === undefined ? lineOf(field) : lineOfRow(row)));
  const listKeys = unknownKeys([list], ['version', 'start', 'duration', 'intro', 'outro', 'keep']);
  if (listKeys.length > 0)
    warn(
      `ignored ${listed(listKeys)}: a cut list has only "version", "start", "duration", "intro", "outro" and "keep".`,
    );
  const spanKeys = unknownKeys(list.keep, SPAN_KEYS);
  const columns = spanKeys.slice(0, MAX_SPAN_KEYS).map((name) => {
    const cells = list.keep.map((span) => cellOf(span, name));
    // A span that lacks the key stands in "keep" like any other.
    const absent = plainMark(name)?.mark === 'keep' && cells.some((cell) => flagOf(cell) !== undefined) ? 'yes' : '';
    return { name, cells: cells.map((cell) => cell || absent) };
  });
  const isSped = (row: number): boolean => (list.keep[row]?.speed ?? 1) !== 1;
  const cutRows = findCutRows(columns, { lineOf: lineOfRow, isSped, isExtensible: true, warn });
  if (spanKeys.length > 0) {
    const effect = cutRows.size > 0 ? `Spans marked there as cut are left out: ${cutRows.size}` : 'The rest is ignored';
    warn(`a span has only "start", "end" and "speed", not ${listed(spanKeys)}. ${effect}.`);
  }
  const spans = list.keep.map(({ start, end, speed }) => ({ start, end, ...(speed && { speed }) }));
  return {
    ...list,
    keep: spans.filter((_, row) => !cutRows.has(row)),
    cut: spans.filter((_, row) => cutRows.has(row)),
    isSure: isRecord(value) || saysKeep(columns, spanKeys),
  };
}

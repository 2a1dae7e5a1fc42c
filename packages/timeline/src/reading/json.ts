import { type KeptSpan, OPEN_END_SECONDS } from '../cut-list.js';
import { checkLocatedCutList, isRecord } from '../cut-list-check.js';
import { quoted, ReadError } from './error.js';
import { type ParsedJson, parseJson5 } from './json5.js';
import { flagOf, plainMark } from './mark-words.js';
import { findCutRows, saysKeep } from './marks.js';
import { NumberReader, type ReadContext } from './numbers.js';
import { type Reading, restOf } from './spans.js';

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

/** Reads the times that are in quotes, and sorts the spans. `place` is where each stood. All else is left to the check. */
function tidySpans(
  written: readonly unknown[],
  lineOf: ParsedJson['lineOf'],
  context: ReadContext,
): { span: unknown; place: number }[] {
  const spans = written.map(withUsualKeys);
  const times = spans.flatMap((span) => (isRecord(span) ? [cellOf(span, 'start'), cellOf(span, 'end')] : []));
  const numbers = new NumberReader(times, ',', context);
  const placed = spans.map((span, place) => {
    if (!isRecord(span)) return { span, place, start: 0 };
    const read = (key: 'start' | 'end' | 'speed'): unknown => {
      if (typeof span[key] !== 'string') return span[key];
      try {
        return key === 'end' && span.end === 'end' ? OPEN_END_SECONDS : numbers.read(cellOf(span, key), key);
      } catch (error) {
        throw error instanceof ReadError ? new ReadError(error.code, error.message, lineOf('keep', place)) : error;
      }
    };
    const start = read('start');
    return { span: { ...span, start, end: read('end'), speed: read('speed') }, place, start: Number(start) || 0 };
  });
  return placed.sort((a, b) => a.start - b.start);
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
export function parseJson(text: string, context: ReadContext): Reading {
  const { warn } = context;
  const { value, lineOf } = parseJson5(text, 'CUT_LIST_INVALID');
  const fields = isRecord(value) ? value : { keep: value };
  const version = unquoted(fields.version ?? 1);
  const placed = version === 1 && Array.isArray(fields.keep) ? tidySpans(fields.keep, lineOf, context) : undefined;
  const lineOfRow = (row: number): number | undefined => lineOf('keep', placed?.[row]?.place);
  const list: unknown = {
    ...fields,
    version,
    duration: unquoted(fields.duration),
    keep: placed?.map(({ span }) => span),
  };
  checkLocatedCutList(list, (field, row) => (row === undefined ? lineOf(field) : lineOfRow(row)));
  const listKeys = unknownKeys([list], ['version', 'start', 'duration', 'keep']);
  if (listKeys.length > 0)
    warn(`ignored ${listed(listKeys)}: a cut list has only "version", "start", "duration" and "keep".`);
  const spanKeys = unknownKeys(list.keep, SPAN_KEYS);
  const columns = spanKeys.slice(0, MAX_SPAN_KEYS).map((name) => {
    const cells = list.keep.map((span) => cellOf(span, name));
    // A span that lacks the key stands in "keep" like any other.
    const absent = plainMark(name)?.mark === 'keep' && cells.some((cell) => flagOf(cell) !== undefined) ? 'yes' : '';
    return { name, cells: cells.map((cell) => cell || absent) };
  });
  const cutRows = findCutRows(columns, {
    lineOf: lineOfRow,
    isSped: (row) => (list.keep[row]?.speed ?? 1) !== 1,
    isExtensible: true,
    warn,
  });
  if (spanKeys.length > 0) {
    const effect = cutRows.size > 0 ? `Spans marked there as cut are left out: ${cutRows.size}` : 'The rest is ignored';
    warn(`a span has only "start", "end" and "speed", not ${listed(spanKeys)}. ${effect}.`);
  }
  const spans = list.keep.map(
    ({ start, end, speed }): KeptSpan => (speed === undefined ? { start, end } : { start, end, speed }),
  );
  const isOnlyCuts = cutRows.size > 0 && cutRows.size === spans.length;
  const { start = 0, duration } = list;
  const keep = isOnlyCuts ? restOf(spans, start, warn) : spans.filter((_, row) => !cutRows.has(row));
  return {
    list: { version: 1, ...(start < 0 && { start }), ...(duration !== undefined && { duration }), keep },
    isMarked: isRecord(value) || cutRows.size > 0 || keep.some(({ speed }) => speed) || saysKeep(columns, spanKeys),
  };
}

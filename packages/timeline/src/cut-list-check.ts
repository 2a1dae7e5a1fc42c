import { type CutList, OPEN_END_SECONDS } from './cut-list.js';
import { quoted, ReadError } from './reading/error.js';

// Flicks are exact up to here, with room to spare.
const MAX_SECONDS = OPEN_END_SECONDS;
const MIN_SPEED = 0.25;
const MAX_SPEED = 1000;

/** The line on which a field of the list, or one of its spans, is written. */
export type LineFinder = (field: keyof CutList, spanIndex?: number) => number | undefined;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isWithin = (value: unknown, min: number, max: number): value is number =>
  typeof value === 'number' && value >= min && value <= max;

function shown(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return `the text ${quoted(value)}`;
  return typeof value === 'object' && value !== null ? 'not a number' : String(value);
}

function timeFault(name: string, value: unknown, earliestSeconds = 0): string | undefined {
  if (isWithin(value, earliestSeconds, MAX_SECONDS)) return undefined;
  return `${name} is ${shown(value)}.\nGive a number of seconds from ${earliestSeconds} to ${MAX_SECONDS}.`;
}

/** What is wrong with one span of a list that begins at `earliestSeconds`, if anything. */
export function spanFault(span: unknown, earliestSeconds: number): string | undefined {
  if (!isRecord(span)) return 'a span has no start and end.\nWrite it as { "start": 0, "end": 1.5 }.';
  const { start, end, speed = 1 } = span;
  const fault = timeFault('the start', start, earliestSeconds) ?? timeFault('the end', end, earliestSeconds);
  if (fault) return fault;
  if ((end as number) <= (start as number)) {
    return `the end, ${end} s, is not after the start, ${start} s.\nGive the start first, then the end.`;
  }
  if (isWithin(speed, MIN_SPEED, MAX_SPEED)) return undefined;
  return `the speed is ${shown(speed)}.\nGive a number from ${MIN_SPEED} to ${MAX_SPEED}, or leave the span out to cut it.`;
}

export function checkLocatedCutList(list: unknown, lineOf: LineFinder): asserts list is CutList {
  const fields: Record<string, unknown> = isRecord(list) ? list : {};
  const { version, start = 0, keep } = fields;
  if (Number.isInteger(version) && (version as number) > 1) {
    const message = `the cut list has format version ${version}, and this hushcut reads version 1.\nUpdate hushcut.`;
    throw new ReadError('CUT_LIST_TOO_NEW', message, lineOf('version'));
  }
  if (version !== 1 || !Array.isArray(keep)) {
    const message = 'this is not a cut list.\nOne looks like { "version": 1, "keep": [{ "start": 0, "end": 1.5 }] }.';
    throw new ReadError('CUT_LIST_INVALID', message, lineOf(version === 1 ? 'keep' : 'version'));
  }
  if (!isWithin(start, -MAX_SECONDS, 0)) {
    const message = `the list's start is ${shown(start)}.\nGive a number of seconds below 0, or leave it out.`;
    throw new ReadError('CUT_LIST_INVALID', message, lineOf('start'));
  }
  for (const name of ['duration', 'intro', 'outro'] as const) {
    const fault = timeFault(`the ${name}`, fields[name] === undefined ? 0 : fields[name]);
    if (fault) throw new ReadError('CUT_LIST_INVALID', fault, lineOf(name));
  }
  for (const [index, span] of keep.entries()) {
    const fault = spanFault(span, start) ?? orderFault(span.start, keep[index - 1]?.end ?? start);
    if (fault) throw new ReadError('CUT_LIST_INVALID', `in span ${index + 1}, ${fault}`, lineOf('keep', index));
  }
}

function orderFault(start: number, previousEnd: number): string | undefined {
  if (start >= previousEnd) return undefined;
  return `the start, ${start} s, is before the previous end, ${previousEnd} s.\nSort the spans, and let none overlap.`;
}

/** Throws a `ReadError` unless `list` is a cut list of version 1 with sorted, disjoint spans and speeds in range. */
export function checkCutList(list: unknown): asserts list is CutList {
  checkLocatedCutList(list, () => undefined);
}

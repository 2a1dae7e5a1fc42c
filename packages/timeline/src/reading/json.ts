import { parse as parseWithPlaces } from '@humanwhocodes/momoa';
import type { CutList } from '../cut-list.js';
import { checkLocatedCutList } from '../cut-list-check.js';
import { ReadError } from './error.js';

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

/** Fields that version 1 does not define are left out. */
export function parseJson(text: string): CutList {
  const list = parseValue(text);
  checkLocatedCutList(list, (field, spanIndex) => lineOf(text, field, spanIndex));
  const keep = list.keep.map(({ start, end, speed }) => (speed === undefined ? { start, end } : { start, end, speed }));
  return list.duration === undefined ? { version: 1, keep } : { version: 1, duration: list.duration, keep };
}

import type { TimeSpan } from '@hushcut/timeline';
import { byStart, without } from '@hushcut/timeline/internal';
import { differenceBy, unionBy, uniqBy } from 'es-toolkit';
import { type Edits, type Point, pointKey, type SavedEdits, SPAN_KINDS } from '../../api.js';
import { combinePoints, isSameEdits, NO_EDITS } from './edits.js';

const textOf = (item: object): string => JSON.stringify(item);

/** What either side added, and what neither took away. */
function mergeItems<Item extends object>(base: Item[], ours: Item[], theirs: Item[]): Item[] {
  const removed = [...differenceBy(base, ours, textOf), ...differenceBy(base, theirs, textOf)];
  return differenceBy(unionBy(theirs, ours, textOf), removed, textOf);
}

/** Where both changed one point, theirs stays, as it is saved already. */
const mergePoints = (base: Point[], ours: Point[], theirs: Point[]): Point[] =>
  uniqBy(mergeItems(base, ours, theirs), pointKey);

/** Spans stay apart, since each kept one can be cut again by itself. */
function mergeSpans(base: TimeSpan[] = [], ours: TimeSpan[] = [], theirs: TimeSpan[] = []): TimeSpan[] {
  const spans = mergeItems(base, ours, theirs).sort(byStart);
  return without(spans, [...without(base, ours), ...without(base, theirs)]).sort(byStart);
}

/** Makes both of two changes to `base`. Where one keeps what the other cuts, the kept span lies over the cut. */
export function mergeEdits(base: Edits, ours: Edits, theirs: Edits): Edits {
  if (isSameEdits(base, theirs)) return ours;
  if (isSameEdits(base, ours)) return theirs;
  const kinds = SPAN_KINDS.filter((kind) => ours[kind] ?? theirs[kind]);
  const spans = Object.fromEntries(kinds.map((kind) => [kind, mergeSpans(base[kind], ours[kind], theirs[kind])]));
  return { ...NO_EDITS, ...spans, ...combinePoints(mergePoints, base, ours, theirs) };
}

export function mergeSaved(base: SavedEdits, ours: SavedEdits, theirs: SavedEdits): SavedEdits {
  const flagged =
    (ours.flagged ?? theirs.flagged) &&
    mergeEdits(base.flagged ?? NO_EDITS, ours.flagged ?? NO_EDITS, theirs.flagged ?? NO_EDITS);
  return { ...mergeEdits(base, ours, theirs), flagged };
}

export const isSameSaved = (a: SavedEdits, b: SavedEdits): boolean =>
  isSameEdits(a, b) && isSameEdits(a.flagged ?? NO_EDITS, b.flagged ?? NO_EDITS);

/** Whether `edits` has all that `wanted` does, and overrules none of it. */
export function fulfils(edits: Edits, wanted: Edits): boolean {
  const lacks = (kind: 'cut' | 'hurry'): TimeSpan[] =>
    without(without(wanted[kind] ?? [], wanted.keep), without(edits[kind] ?? [], edits.keep));
  const lacking = [...without(wanted.keep, edits.keep), ...lacks('cut'), ...lacks('hurry')];
  const points = combinePoints((asked, had) => differenceBy(asked, had, textOf), wanted, edits);
  return lacking.length === 0 && !Object.values(points).some(Boolean);
}

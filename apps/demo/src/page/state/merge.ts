import type { TimeSpan } from '@hushcut/timeline';
import { byStart, without } from '@hushcut/timeline/internal';
import { differenceBy, unionBy } from 'es-toolkit';
import { type Edits, type SavedEdits, struckKey } from '../../api.js';
import { isSameEdits, NO_EDITS } from './edits.js';

/** What either side added, and what neither took away. */
function mergeItems<Item extends { start: number }>(
  keyOf: (item: Item) => string,
  base: readonly Item[] = [],
  ours: readonly Item[] = [],
  theirs: readonly Item[] = [],
): Item[] {
  const removed = [...differenceBy(base, ours, keyOf), ...differenceBy(base, theirs, keyOf)];
  return differenceBy(unionBy(ours, theirs, keyOf), removed, keyOf).sort(byStart);
}

/** Spans stay apart, since each kept one can be cut again by itself. */
function mergeSpans(base: TimeSpan[] = [], ours: TimeSpan[] = [], theirs: TimeSpan[] = []): TimeSpan[] {
  const spans = mergeItems(({ start, end }) => `${start} ${end}`, base, ours, theirs);
  return without(spans, [...without(base, ours), ...without(base, theirs)]).sort(byStart);
}

/** Makes both of two changes to `base`. Where one keeps what the other cuts, the kept span lies over the cut. */
export function mergeEdits(base: Edits, ours: Edits, theirs: Edits): Edits {
  if (isSameEdits(base, theirs)) return ours;
  if (isSameEdits(base, ours)) return theirs;
  const hurry = mergeSpans(base.hurry, ours.hurry, theirs.hurry);
  const struck = mergeItems(struckKey, base.struck, ours.struck, theirs.struck);
  return {
    keep: mergeSpans(base.keep, ours.keep, theirs.keep),
    cut: mergeSpans(base.cut, ours.cut, theirs.cut),
    ...(hurry.length > 0 && { hurry }),
    ...(struck.length > 0 && { struck }),
  };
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
  return lacking.length === 0 && differenceBy(wanted.struck ?? [], edits.struck ?? [], struckKey).length === 0;
}

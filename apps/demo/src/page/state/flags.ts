import type { TimeSpan } from '@hushcut/timeline';
import { byStart, without } from '@hushcut/timeline/internal';
import type { Edits, SavedEdits, Start } from '../../api.js';
import { addStruck, cutting, fromCutList, keeping, NO_EDITS, removeStruck, up } from './edits.js';

/** What the command line or a settings file asks for. */
export function editsOfFlags({ cutList, keep = [], cut = [], struck }: Start, durationSeconds: number): Edits {
  const within = (spans: readonly TimeSpan[]): TimeSpan[] =>
    without(spans, [{ start: up(durationSeconds), end: Infinity }]);
  const listed = cutList ? fromCutList(cutList, durationSeconds) : NO_EDITS;
  return { ...within(cut).reduce(cutting, within(keep).reduce(keeping, listed)), struck };
}

/** Adds `wanted` to the edits, in place of those that disagree. */
export function overruled(edits: Edits, wanted: Edits): Edits {
  const { keep, hurry = [], struck = [] } = wanted;
  const cut = without(wanted.cut, keep);
  const add = (spans: TimeSpan[], added: TimeSpan[]): TimeSpan[] => [...spans, ...without(added, spans)].sort(byStart);
  const spanned = {
    ...edits,
    keep: add(without(edits.keep, [...cut, ...hurry]), keep),
    cut: add(without(edits.cut, keep), wanted.cut),
    ...(hurry.length > 0 && { hurry: add(edits.hurry ?? [], hurry) }),
  };
  return struck.length > 0 ? addStruck(spanned, struck) : spanned;
}

/** Adds what flags have not asked for before, where no saved edit disagrees. `struck` is where words are cut now. */
export function withFlags(saved: SavedEdits, wanted: Edits, struck: readonly TimeSpan[]): SavedEdits {
  const { flagged = NO_EDITS, keep, cut, hurry = [] } = saved;
  const { struck: words = [] } = removeStruck(wanted, flagged.struck ?? []);
  // Whoever has struck some of these words already may have spared the others.
  const areReviewed = removeStruck(saved, words).struck?.length !== saved.struck?.length;
  const fresh = {
    keep: without(wanted.keep, [...flagged.keep, ...cut, ...hurry, ...struck]),
    cut: without(wanted.cut, [...flagged.cut, ...keep, ...hurry]),
    struck: areReviewed ? [] : words,
  };
  return { ...overruled(saved, fresh), flagged: overruled(flagged, wanted) };
}

import type { ListedChapter, TimeSpan } from '@hushcut/timeline';
import { byStart, without } from '@hushcut/timeline/internal';
import type { Edits, SavedEdits, Start } from '../../api.js';
import { inPlaceOf } from './chapters.js';
import { cutting, fromCutList, keeping, NO_EDITS, up, withoutPoints, withPoints } from './edits.js';

/** What the command line or a settings file asks for. `own` are the recording's chapters. */
export function editsOfFlags(start: Start, durationSeconds: number, own?: readonly ListedChapter[]): Edits {
  const { cutList, keep = [], cut = [], struck, chapters } = start;
  const within = (spans: readonly TimeSpan[]): TimeSpan[] =>
    without(spans, [{ start: up(durationSeconds), end: Infinity }]);
  const listed = cutList ? fromCutList(cutList, durationSeconds) : NO_EDITS;
  const spanned = within(cut).reduce(cutting, within(keep).reduce(keeping, listed));
  return { ...spanned, struck, chapters: chapters ? inPlaceOf(own, chapters) : undefined };
}

/** Adds `wanted` to the edits, in place of those that disagree. */
export function overruled(edits: Edits, wanted: Edits): Edits {
  const { keep, hurry = [] } = wanted;
  const cut = without(wanted.cut, keep);
  const add = (spans: TimeSpan[], added: TimeSpan[]): TimeSpan[] => [...spans, ...without(added, spans)].sort(byStart);
  const spanned = {
    ...edits,
    keep: add(without(edits.keep, [...cut, ...hurry]), keep),
    cut: add(without(edits.cut, keep), wanted.cut),
    ...(hurry.length > 0 && { hurry: add(edits.hurry ?? [], hurry) }),
  };
  return withPoints(spanned, wanted);
}

/** Adds what flags have not asked for before, where no saved edit disagrees. `struck` is where words are cut now. */
export function withFlags(saved: SavedEdits, wanted: Edits, struck: readonly TimeSpan[]): SavedEdits {
  const { flagged = NO_EDITS, keep, cut, hurry = [] } = saved;
  const unasked = withoutPoints(wanted, flagged);
  // Whoever has struck some of these words already may have spared the others.
  const areReviewed = (withoutPoints(saved, unasked).struck?.length ?? 0) < (saved.struck?.length ?? 0);
  const fresh = {
    ...withoutPoints(unasked, saved),
    keep: without(wanted.keep, [...flagged.keep, ...cut, ...hurry, ...struck]),
    cut: without(wanted.cut, [...flagged.cut, ...keep, ...hurry]),
    ...(areReviewed && { struck: [] }),
  };
  return { ...overruled(saved, fresh), flagged: overruled(flagged, wanted) };
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listMarks, moveEdge, NO_EDITS, remove, toggle } from '../src/page/state/edits.js';
import { editsOfFlags, overruled, withFlags } from '../src/page/state/flags.js';
import { fulfils, mergeEdits } from '../src/page/state/merge.js';
import { rebased, withStep } from '../src/page/state/steps.js';

const span = (start, end) => ({ start, end });
const UM = { start: 2, text: 'um' };
const UH = { start: 7, text: 'uh' };
const SECONDS = Array.from({ length: 12 }, (_, second) => second);

/** Edits whose spans lie on whole seconds. */
const spans = fc
  .uniqueArray(fc.nat(12))
  .map((edges) => edges.sort((a, b) => a - b))
  .map((edges) => edges.flatMap((end, at) => (at % 2 ? span(edges[at - 1], end) : [])));
const FIXED = { ...UM, as: 'I’m' };
const CHAPTERS = [
  { start: 0, title: null },
  { start: 4, title: 'Four' },
];
const points = { struck: fc.subarray([UM, UH]), corrected: fc.subarray([FIXED]), chapters: fc.subarray(CHAPTERS) };
const anyEdits = fc.record({ keep: spans, cut: spans, hurry: spans, ...points });

function factsOf(edits) {
  const covered = (kind) => SECONDS.map((at) => (edits[kind] ?? []).some(({ start, end }) => start <= at && at < end));
  const all = Object.keys(points).flatMap((kind) => edits[kind] ?? []);
  const has = [UM, UH, FIXED, ...CHAPTERS].map((point) => all.includes(point));
  return [...['keep', 'cut', 'hurry'].flatMap(covered), ...has];
}

test('a merge has every change of both sides, and no other', () => {
  const property = fc.property(anyEdits, anyEdits, anyEdits, (base, ours, theirs) => {
    const [our, their] = [ours, theirs].map(factsOf);
    const expected = factsOf(base).map((was, at) => (our[at] === was ? their[at] : our[at]));
    expect(factsOf(mergeEdits(base, ours, theirs))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a chapter that one side renames has the new name, and if both do, the saved one', () => {
  const [old, ours, saved] = ['Old', 'Ours', 'Saved'].map((title) => ({
    ...NO_EDITS,
    chapters: [{ start: 1, title }],
  }));
  expect(mergeEdits(old, ours, { ...old, struck: [UM] })).toEqual({ ...ours, struck: [UM] });
  expect(mergeEdits(old, ours, saved)).toEqual(saved);
});

test('edits that are overruled do all that was wanted', () => {
  const property = fc.property(anyEdits, anyEdits, (edits, wanted) => fulfils(overruled(edits, wanted), wanted));
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('no step to undo lacks what was saved before, or elsewhere', () => {
  const saved = { keep: [span(1, 2)], cut: [] };
  const opened = rebased({ steps: [NO_EDITS], at: 0 }, saved);
  expect(opened).toEqual({ steps: [saved], at: 0 });
  const own = remove(saved, span(3, 4));
  expect(rebased(withStep(opened, own), { ...own, struck: [UM] })).toEqual({
    steps: [saved, own].map((edits) => ({ ...edits, struck: [UM] })),
    at: 1,
  });
});

test.each([
  ['a cut by hand', { keep: [], cut: [span(3, 4)] }, []],
  ['a pause whose edges were moved', { keep: [span(2.5, 3)], cut: [span(3.8, 4)] }, []],
  ['a cut of a list', { keep: [span(0, 3), span(4, 6)], cut: [span(3, 4), span(6, 7)] }, [span(6, 7)]],
  ['a cut beside a sped-up pause', { keep: [], cut: [span(3, 4)] }, [span(4, 5)]],
])('keeping %s and cutting it again changes nothing', (_, edits, otherPauses) => {
  const kept = toggle(edits, { ...span(3, 4), isKept: false });
  const mark = listMarks(otherPauses, kept).find(({ start }) => start === 3);
  expect(mark).toEqual({ ...span(3, 4), isKept: true });
  expect(toggle(kept, mark)).toEqual(edits);
});

test('the edge of a sped-up pause hurries what it passes, and that of a removed one cuts it', () => {
  const moved = (speed) => moveEdge(NO_EDITS, { ...span(3, 4), speed, isKept: false }, 'end', 4.5);
  expect(moved(4)).toEqual({ keep: [], cut: [], hurry: [span(4, 4.5)] });
  expect(moved(0)).toEqual({ keep: [], cut: [span(4, 4.5)] });
});

test('flags that are given again bring only what is new', () => {
  const first = { keep: [span(0, 1)], cut: [span(3, 4)], struck: [UM] };
  const { flagged } = withFlags(NO_EDITS, first, []);
  const cleared = { ...NO_EDITS, flagged };
  expect(withFlags(cleared, first, [])).toEqual(cleared);
  const next = withFlags(cleared, { ...first, cut: [span(3, 4), span(8, 9)], struck: [UM, UH] }, []);
  expect(next).toMatchObject({ keep: [], cut: [span(8, 9)], struck: [UH] });
});

test('a flag strikes none of its words if the user has struck some, and so may have spared the others', () => {
  expect(withFlags({ ...NO_EDITS, struck: [UM] }, { ...NO_EDITS, struck: [UM, UH] }, []).struck).toEqual([UM]);
  expect(withFlags({ ...NO_EDITS, struck: [UM] }, { ...NO_EDITS, struck: [UH] }, []).struck).toEqual([UM, UH]);
});

test('no flag takes away or overrules a saved edit', () => {
  const property = fc.property(anyEdits, anyEdits, anyEdits, (saved, flagged, { keep, cut, struck }) =>
    fulfils(withFlags({ ...saved, flagged }, { keep, cut, struck }, []), saved),
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a cut list gives way to the user's own cuts, kept spans and struck words", () => {
  const saved = { keep: [span(6, 7)], cut: [span(3, 4)], struck: [UM] };
  const wanted = editsOfFlags({ cutList: { version: 1, keep: [span(0, 5)] } }, 9);
  const next = withFlags(saved, wanted, [span(2, 2.4)]);
  expect(next).toMatchObject({
    keep: [span(0, 2), span(2.4, 3), span(4, 5), span(6, 7)],
    cut: [span(3, 4), span(5, 6), span(7, 9)],
    struck: [UM],
  });
  expect(fulfils(next, wanted)).toBe(false);
});

import { orderStep } from '../bits.js';
import * as nal from './nal.js';
import { type ReferenceSet, referenceLists } from './reference-set.js';
import { activeSets, isDependent, readSlice, type Slice } from './slice.js';

/** A picture that takes only samples from others, so that it can be decoded after stand-ins. */
export type SourcePicture = NonNullable<ReturnType<typeof readSourcePicture>>;

/**
 * Reads the picture after one whose `baseOrder` is given. Undefined if it has temporal motion vectors or long-term
 * references, and from then until a random-access picture.
 */
export function readSourcePicture(units: readonly Buffer[], sets: readonly Buffer[], lastBase: number | undefined) {
  const segments = units.filter(nal.isSlice);
  const [first] = segments;
  if (!first || units.some(nal.isEnd) || (lastBase === undefined && !nal.isRandomAccess(first))) return undefined;
  const { sps, pps } = activeSets(first, sets);
  const independent = segments.filter((unit) => !isDependent(unit, pps));
  const slices = new Map(independent.map((unit) => [unit, readSlice(unit, { sps, pps })]));
  const isPlain = ({ isFirst, ordering }: Slice, at: number): boolean =>
    isFirst === (at === 0) && !ordering?.usesTemporalMvp && !ordering?.longTermUses.length;
  if (!slices.has(first) || ![...slices.values()].every(isPlain)) return undefined;

  const { pocLsb = 0, shortTerm: references = [] } = slices.get(first)?.ordering ?? {};
  const base = nal.isRandomAccess(first) && nal.nalType(first) !== nal.CRA ? undefined : lastBase;
  const order = base === undefined ? pocLsb : base + orderStep(pocLsb, base, sps.pocBits);
  // The order count that the next picture's is read against.
  const baseOrder = base === undefined || nal.isOrderBase(first) ? order : base;
  const { hasListModification } = pps;
  return { units, first, slices, sps, hasListModification, references, order, baseOrder, restarts: base === undefined };
}

/** Whether the picture predicts from the same pictures when only these of its references are left. */
export function canDoWith({ references, slices, hasListModification }: SourcePicture, left: ReferenceSet): boolean {
  if (references.every((reference) => !reference.isUsed || left.includes(reference))) return true;
  const isSame = ({ listLengths }: Slice): boolean =>
    referenceLists(references, listLengths).join() === referenceLists(left, listLengths).join();
  return !hasListModification && [...slices.values()].every(isSame);
}

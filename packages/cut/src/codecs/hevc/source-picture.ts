import { orderStep } from '../bits.js';
import * as nal from './nal.js';
import { type ReferenceSet, referenceLists } from './reference-set.js';
import type { SequenceSet } from './sequence-set.js';
import { activeSets, isDependent, readSlice, type Slice } from './slice.js';

/** A picture that takes only samples from others, so that it can be decoded after stand-ins. */
export interface SourcePicture {
  readonly units: readonly Buffer[];
  /** Its first slice segment. */
  readonly first: Buffer;
  /** The headers of its independent slice segments, by their units. */
  readonly slices: ReadonlyMap<Buffer, Slice>;
  readonly sps: SequenceSet;
  readonly hasListModification: boolean;
  readonly references: ReferenceSet;
  readonly order: number;
  /** The order count that the next picture's is read against. */
  readonly baseOrder: number;
  /** Its order count has nothing to do with those before it. */
  readonly restarts: boolean;
}

/**
 * Reads the picture after `previous`. Undefined if it has temporal motion vectors or long-term references, and from
 * then until a random-access picture.
 */
export function readSourcePicture(
  units: readonly Buffer[],
  sets: readonly Buffer[],
  previous: SourcePicture | undefined,
): SourcePicture | undefined {
  const segments = units.filter(nal.isSlice);
  const [first] = segments;
  if (!first || units.some(nal.isEnd) || !(previous || nal.isRandomAccess(first))) return undefined;
  const { sps, pps } = activeSets(first, sets);
  const independent = segments.filter((unit) => !isDependent(unit, pps));
  const slices = new Map(independent.map((unit) => [unit, readSlice(unit, { sps, pps })]));
  const isPlain = ({ isFirst, ordering }: Slice, at: number): boolean =>
    isFirst === (at === 0) && !ordering?.usesTemporalMvp && !ordering?.longTermUses.length;
  if (!slices.has(first) || ![...slices.values()].every(isPlain)) return undefined;

  const { pocLsb = 0, shortTerm: references = [] } = slices.get(first)?.ordering ?? {};
  const base = nal.isRandomAccess(first) && nal.nalType(first) !== nal.CRA ? undefined : previous?.baseOrder;
  const order = base === undefined ? pocLsb : base + orderStep(pocLsb, base, sps.pocBits);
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

import { badHeader } from '../bits.js';
import { isReference } from './nal.js';
import type { Slice } from './slice.js';

/** A picture's frame_num and order count, which do not wrap. */
export interface Picture {
  readonly number: number;
  readonly order: number;
}

/** A picture of the source, and what it has to do with the others. */
export interface TrackedPicture {
  readonly picture: Picture;
  readonly slices: readonly [Slice, ...Slice[]];
  /** The references, in decode order, as it is decoded and once it has been. */
  readonly before: readonly Picture[];
  readonly after: readonly Picture[];
  /** Whether those are all. After a recovery point there may be older ones. */
  readonly isComplete: boolean;
}

const modulo = (value: number, bits: number): number => value & (2 ** bits - 1);

/** The reference that lies `offset` from the current picture in frame_num, which wraps. */
function findAt(references: readonly Picture[], current: Picture, offset: number, bits: number): Picture | undefined {
  return references.find(({ number }) => modulo(current.number + offset - number, bits) === 0);
}

/**
 * The lists that a slice starts from (H.264, 8.2.4.2), given references in decode order. Unless they are complete, each
 * list stops where an unknown picture could come.
 */
export function initialLists<T extends Picture>(
  references: readonly T[],
  order: number,
  listCount: number,
  isComplete: boolean,
): T[][] {
  if (listCount < 2) return listCount === 1 ? [references.toReversed()] : [];
  const past = references.filter((other) => other.order < order).sort((a, b) => b.order - a.order);
  const future = references.filter((other) => other.order > order).sort((a, b) => a.order - b.order);
  if (!isComplete) return [past, future.length > 0 ? [...future, ...past] : []];
  const second = [...future, ...past];
  if (past.length === 0 || future.length === 0) second.unshift(...second.splice(1, 1));
  return [[...past, ...future], second];
}

/** The list that results when `named` pictures are moved to the front of `initial` (8.2.4.3). It may fall short. */
export function modifiedList<T>(initial: readonly T[], named: readonly T[], length: number): T[] {
  return [...named, ...initial.slice(0, length).filter((other) => !named.includes(other))].slice(0, length);
}

/** The pictures that a slice of the source predicts from. An entry that is not known is undefined. */
export function finalLists({ picture, before, isComplete }: TrackedPicture, slice: Slice): (Picture | undefined)[][] {
  const initial = initialLists(before, picture.order, slice.lists.length, isComplete);
  return slice.lists.map(({ length, steps = [] }, index) => {
    let offset = 0;
    const named = steps.map((step) => {
      offset += step;
      return findAt(before, picture, offset, slice.sps.frameNumBits);
    });
    const list = modifiedList(initial[index] ?? [], named, length);
    return Array.from({ length }, (_, at) => list[at]);
  });
}

/** The references that the source keeps beside a new one (8.2.5). Unknown ones are older, so they make room first. */
function survivors(references: readonly Picture[], current: Picture, { removals, sps }: Slice): Picture[] {
  const removed = removals?.map((back) => findAt(references, current, -back, sps.frameNumBits));
  if (!removed) return references.slice(references.length < sps.maxReferences ? 0 : 1);
  const left = references.filter((picture) => !removed.includes(picture));
  if (left.length >= sps.maxReferences) throw badHeader('keeps too many references');
  return left;
}

function place({ sps, frameNum, orderLsb, lists }: Slice, previous: Picture | undefined): Picture {
  const number = previous ? previous.number + 1 : frameNum;
  if (modulo(number, sps.frameNumBits) !== frameNum) throw badHeader('shows that a picture is lost');
  if (sps.orderType === 2) {
    if (lists.length === 2) throw badHeader('has a B slice, and no order count');
    return { number, order: 2 * number };
  }
  if (!previous) return { number, order: orderLsb };
  // The count nearest to that of the last reference picture (8.2.1.1).
  const ahead = modulo(orderLsb - previous.order, sps.orderBits);
  const range = 2 ** sps.orderBits;
  return { number, order: previous.order + (ahead > range / 2 ? ahead - range : ahead) };
}

/** Follows the source's reference pictures by one more picture. With no `previous`, it is the first that is known. */
export function track(slices: readonly Slice[], previous: TrackedPicture | undefined): TrackedPicture {
  const [first, ...others] = slices;
  const isLike = ({ frameNum, orderLsb, sps }: Slice): boolean =>
    frameNum === first?.frameNum && orderLsb === first.orderLsb && sps.id === first.sps.id;
  if (!first || !others.every(isLike)) throw badHeader('is not of one picture');
  const isIdr = first.idrId !== undefined;
  const before = isIdr ? [] : (previous?.after ?? []);
  const picture = place(first, before.at(-1));
  const after = isReference(first.unit) ? [...survivors(before, picture, first), picture] : before;
  return { picture, slices: [first, ...others], before, after, isComplete: isIdr || Boolean(previous?.isComplete) };
}

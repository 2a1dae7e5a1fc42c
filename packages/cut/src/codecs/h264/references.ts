import { badHeader, orderStep } from '../bits.js';
import type { LongTermOperation } from './marking.js';
import { isReference } from './nal.js';
import type { Slice } from './slice.js';

/** A picture's frame_num and order count, which do not wrap. */
export interface Picture {
  readonly number: number;
  readonly order: number;
}

/** A picture that a decoder holds. */
export interface Reference extends Picture {
  /** The picture of the source that it is, or stands in for. */
  readonly source?: Picture;
  /** Present for a long-term reference. */
  readonly longTermIndex?: number;
  /** How many long-term indexes the decoder allows. The same for all that it holds. */
  readonly longTermLimit: number;
}

export const isLongTerm = ({ longTermIndex }: Reference): boolean => longTermIndex !== undefined;
export const isShortTerm = (reference: Reference): boolean => !isLongTerm(reference);

/** A picture of the source, and what it has to do with the others. */
export interface TrackedPicture {
  readonly picture: Picture;
  readonly slices: readonly [Slice, ...Slice[]];
  /** The references, in decode order, as it is decoded and once it has been. */
  readonly before: readonly Reference[];
  readonly after: readonly Reference[];
  /** Whether those are all. After a recovery point there may be older ones. */
  readonly isComplete: boolean;
}

const modulo = (value: number, bits: number): number => value & (2 ** bits - 1);

/** The short-term reference that lies `offset` from the current picture in frame_num, which wraps. */
function findAt(held: readonly Reference[], current: Picture, offset: number, bits: number): Reference | undefined {
  return held.find((other) => isShortTerm(other) && modulo(current.number + offset - other.number, bits) === 0);
}

/**
 * The lists that a slice starts from (H.264, 8.2.4.2), given references in decode order. Unless they are complete, each
 * list stops where an unknown picture could come. B slices never meet long-term references, as `track` refuses those.
 */
export function initialLists<T extends Reference>(
  references: readonly T[],
  order: number,
  listCount: number,
  isComplete: boolean,
): T[][] {
  if (listCount === 0) return [];
  if (listCount === 1) {
    const longTerm = references.filter(isLongTerm).sort((a, b) => Number(a.longTermIndex) - Number(b.longTermIndex));
    return [[...references.filter(isShortTerm).reverse(), ...longTerm]];
  }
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
      if (typeof step !== 'number') return before.find(({ longTermIndex }) => longTermIndex === step.longTermIndex);
      offset += step;
      return findAt(before, picture, offset, slice.sps.frameNumBits);
    });
    const list = modifiedList(initial[index] ?? [], named, length);
    return Array.from({ length }, (_, at) => list[at]?.source);
  });
}

/** The references after one operation of the last of them (8.2.5.4). */
function operate(references: readonly Reference[], operation: LongTermOperation, bits: number): Reference[] {
  const current = references.at(-1) as Reference;
  const earlier = references.slice(0, -1);
  if (operation.kind === 'limit') {
    const left = references.filter(({ longTermIndex = -1 }) => longTermIndex < operation.count);
    return left.map((other) => ({ ...other, longTermLimit: operation.count }));
  }
  const { index } = operation;
  const left = [...earlier.filter(({ longTermIndex }) => longTermIndex !== index), current];
  if (operation.kind === 'forget') return left;
  const marked = operation.kind === 'keep' ? current : findAt(earlier, current, -operation.back, bits);
  if (!marked || index >= current.longTermLimit) throw badHeader('makes a long-term reference that it cannot');
  return left.map((other) => (other === marked ? { ...other, longTermIndex: index } : other));
}

/** The references once a new one has been decoded (8.2.5). Unknown ones are older, so they make room first. */
function mark(before: readonly Reference[], picture: Picture, { marking, sps }: Slice): Reference[] {
  const { removals, longTermOperations = [] } = marking;
  const slidOut = before.length < sps.maxReferences ? [] : [before.find(isShortTerm)];
  const removed = removals?.map((back) => findAt(before, picture, -back, sps.frameNumBits)) ?? slidOut;
  let after = before.filter((other) => !removed.includes(other));
  after.push({ ...picture, source: picture, longTermLimit: before.at(-1)?.longTermLimit ?? 0 });
  const keepsAt = longTermOperations.findIndex(({ kind }) => kind === 'keep');
  if (keepsAt >= 0 && keepsAt < longTermOperations.length - 1) throw badHeader('marks references in an unusual order');
  for (const operation of longTermOperations) after = operate(after, operation, sps.frameNumBits);
  if (after.length > Math.max(1, sps.maxReferences)) throw badHeader('keeps too many references');
  return after;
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
  return { number, order: previous.order + orderStep(orderLsb, previous.order, sps.orderBits) };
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
  const after = isReference(first.unit) ? mark(before, picture, first) : before;
  const isComplete = isIdr || Boolean(previous?.isComplete);
  if (!isComplete && first.marking.longTermOperations?.length)
    throw badHeader('marks long-term references after a recovery point');
  // How a B slice predicts depends on which references are long-term, and on how far off the others are.
  if (before.some(isLongTerm) && slices.some(({ lists }) => lists.length === 2)) {
    throw badHeader('has a B slice among long-term references');
  }
  return { picture, slices: [first, ...others], before, after, isComplete };
}

import { type Slice, unsupported } from './slice.js';

/** A picture since the recovery point. Its counts start there, and do not wrap. */
export interface Picture {
  /** Its frame_num in the source. */
  readonly number: number;
  /** Its picture order count. */
  readonly order: number;
  /** Its frame_num in the output. Absent if it is dropped. */
  readonly outputNumber: number | undefined;
}

export const modulo = (value: number, bits: number): number => value & (2 ** bits - 1);

/** The reference that lies `offset` from the current picture in the source's frame_num, which wraps. */
function findAt(references: readonly Picture[], current: Picture, offset: number, bits: number): Picture | undefined {
  return references.find(({ number }) => modulo(current.number + offset - number, bits) === 0);
}

/**
 * The lists that a slice starts from (H.264, 8.2.4.2), given references in decode order. Each stops where pictures
 * from before the recovery point could come, since those are not known.
 */
export function initialLists(references: readonly Picture[], current: Picture, { lists }: Slice): Picture[][] {
  if (lists.length < 2) return lists.map(() => references.toReversed());
  const past = references.filter(({ order }) => order < current.order).sort((a, b) => b.order - a.order);
  const future = references.filter(({ order }) => order > current.order).sort((a, b) => a.order - b.order);
  // With no future picture, the second list's order depends on how many unknown pictures there are.
  return [past, future.length > 0 ? [...future, ...past] : []];
}

/** The pictures that a slice of the source predicts from (8.2.4.3). */
export function finalLists(references: readonly Picture[], current: Picture, slice: Slice): Picture[][] {
  const initial = initialLists(references, current, slice);
  return slice.lists.map(({ length, steps }, index) => {
    let offset = 0;
    const named = steps.map((step) => {
      offset += step;
      return findAt(references, current, offset, slice.layout.frameNumBits);
    });
    const others = (initial[index] ?? []).slice(0, length).filter((picture) => !named.includes(picture));
    const list = [...named, ...others].slice(0, length);
    const kept = list.filter((picture): picture is Picture => picture?.outputNumber !== undefined);
    if (kept.length < length) throw unsupported('a picture that may need the group before');
    return kept;
  });
}

/** The references that the source keeps beside a new one (8.2.5). Unknown ones are older, so they make room first. */
export function survivors(references: readonly Picture[], current: Picture, { removals, layout }: Slice): Picture[] {
  const removed = removals?.map((back) => findAt(references, current, -back, layout.frameNumBits));
  if (!removed) return references.slice(references.length < layout.maxReferences ? 0 : 1);
  const left = references.filter((picture) => !removed.includes(picture));
  if (left.length >= layout.maxReferences) throw unsupported('too many references');
  return left;
}

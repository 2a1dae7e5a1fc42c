import { badHeader } from '../bits.js';
import type { LongTermOperation, Marking } from './marking.js';
import * as nal from './nal.js';
import type { Reference, TrackedPicture } from './references.js';
import { finalLists, initialLists, isLongTerm, isShortTerm, modifiedList } from './references.js';
import type { SequenceSet } from './sequence-set.js';
import type { ListStep, ReferenceList, Slice } from './slice.js';
import { keepsAlignment, writeSlice } from './slice-writer.js';

/** A reference picture of the output, under the output's numbers. */
export interface OutputPicture extends Reference {
  readonly isStandIn: boolean;
}

/** What a decoder of the output holds, in decode order. */
export type OutputBuffer = readonly OutputPicture[];

export const nextNumber = (buffer: OutputBuffer): number => (buffer.at(-1)?.number ?? -1) + 1;

/**
 * Adds a reference picture, and holds the others as the source does: under the same long-term indexes, and only if it
 * keeps them. `sourceOperations` are repeated even where they are needless, so that a CAVLC header keeps its length.
 */
export function admit(
  buffer: OutputBuffer,
  picture: Pick<OutputPicture, 'number' | 'order' | 'source' | 'isStandIn'>,
  sourceKeeps: readonly Reference[],
  { maxReferences, frameNumBits }: SequenceSet,
  sourceOperations: readonly LongTermOperation[] = [],
): { buffer: OutputBuffer; marking: Marking } {
  const inSource = ({ source }: Pick<Reference, 'source'>): Reference | undefined =>
    sourceKeeps.find((other) => other.source === source);
  const backTo = ({ number }: Reference): number => picture.number - number;
  const wanted = buffer.filter((other) => {
    const original = inSource(other);
    // frame_num must still tell a short-term reference from the next picture.
    return original && (isLongTerm(original) || backTo(other) + 1 < 2 ** frameNumBits);
  });
  const kept = wanted.slice(Math.max(0, wanted.length + 1 - maxReferences));
  const removed = buffer.filter((other) => !kept.includes(other));

  const assignments: (LongTermOperation & { index: number })[] = kept.filter(isShortTerm).flatMap((other) => {
    const index = inSource(other)?.longTermIndex;
    return index === undefined ? [] : [{ kind: 'convert', back: backTo(other), index }];
  });
  // An IDR picture could take only index 0, so it is left for the next picture to convert.
  const longTermIndex = buffer.length > 0 ? inSource(picture)?.longTermIndex : undefined;
  if (longTermIndex !== undefined) assignments.push({ kind: 'keep', index: longTermIndex });

  const operations: LongTermOperation[] = [];
  for (const { longTermIndex: index } of removed) {
    const isReplaced = assignments.some((other) => other.index === index);
    const isStated = sourceOperations.some((other) => other.kind === 'forget' && other.index === index);
    if (index !== undefined && (isStated || !isReplaced)) operations.push({ kind: 'forget', index });
  }
  let longTermLimit = buffer.at(-1)?.longTermLimit ?? 0;
  const isPastLimit = assignments.some(({ index }) => index >= longTermLimit);
  if (isPastLimit || sourceOperations.some(({ kind }) => kind === 'limit')) {
    longTermLimit = sourceKeeps.at(-1)?.longTermLimit ?? 0;
    operations.push({ kind: 'limit', count: longTermLimit });
  }
  operations.push(...assignments);

  const slidOut = buffer.length === maxReferences ? buffer.find(isShortTerm) : undefined;
  const slides = operations.length === 0 && removed.every((other) => other === slidOut);
  return {
    buffer: [
      ...kept.map((other) => ({ ...other, longTermIndex: inSource(other)?.longTermIndex, longTermLimit })),
      { ...picture, longTermIndex, longTermLimit },
    ],
    marking: slides ? {} : { removals: removed.filter(isShortTerm).map(backTo), longTermOperations: operations },
  };
}

/**
 * Ways to write a list, the shortest first: by naming as many of its first entries as it takes, or more. A modification
 * must name at least one (7.4.3.1).
 */
function spellings(list: OutputBuffer, initial: OutputBuffer, number: number, bits: number): ReferenceList[] {
  const { length } = list;
  const turn = 2 ** bits;
  const steps = list.map((entry, at): ListStep => {
    if (entry.longTermIndex !== undefined) return { longTermIndex: entry.longTermIndex };
    // A step cannot be zero, so the same picture twice is a whole turn away.
    return entry.number - (list.slice(0, at).findLast(isShortTerm)?.number ?? number) || -turn;
  });
  const ways: ReferenceList[] = [];
  for (let count = 0; count <= length; count++) {
    const result = modifiedList(initial, list.slice(0, count), length);
    if (list.some((entry, at) => entry !== result[at])) continue;
    const named = steps.slice(0, count);
    ways.push(count === 0 ? { length } : { length, steps: named });
    // frame_num wraps, so any step can also be taken the other way round.
    for (const [at, step] of named.entries()) {
      if (typeof step === 'number') ways.push({ length, steps: named.with(at, step - Math.sign(step) * turn || turn) });
    }
  }
  return ways;
}

/** Headers that say the same in different numbers of bits. */
function* variants(slice: Slice, [firstLists = [], secondLists]: readonly ReferenceList[][]): Generator<Slice> {
  // A type of 5 or more says that the picture's other slices are alike, which need not be said.
  for (const sliceType of new Set([slice.sliceType, slice.sliceType % 5])) {
    for (const overridesLengths of new Set([slice.overridesLengths, slice.lists.length > 0])) {
      if (slice.lists.length === 0) yield { ...slice, sliceType };
      for (const first of firstLists) {
        for (const lists of secondLists?.map((second) => [first, second]) ?? [[first]]) {
          yield { ...slice, sliceType, overridesLengths, lists };
        }
      }
    }
  }
}

/** CAVLC data must stay where it is within a byte, as an I_PCM macroblock in it is aligned to one. */
function writeAligned(candidates: Iterable<Slice>): Buffer {
  for (const slice of candidates) if (slice.pps.isCabac || keepsAlignment(slice)) return writeSlice(slice);
  throw badHeader('cannot be rewritten without moving its data');
}

/**
 * Rewrites a picture of the source, in its packet's `units`, to follow what `buffer` holds; if that is nothing, as an
 * IDR picture. Throws if it needs a picture that the output lacks, or the motion vectors of a stand-in.
 */
export function renumber(
  buffer: OutputBuffer,
  tracked: TrackedPicture,
  units: readonly Buffer[],
  orderOffset: number,
): { buffer: OutputBuffer; units: Buffer[] } {
  const [{ sps, unit, marking }] = tracked.slices;
  const number = nextNumber(buffer);
  const order = tracked.picture.order + orderOffset;
  const step = order - (buffer.at(-1)?.order ?? 0);
  if (order < 0 || (sps.orderBits > 0 && Math.abs(step) >= 2 ** (sps.orderBits - 1))) {
    throw badHeader('has an order count that does not follow');
  }
  const picture = { number, order, source: tracked.picture, isStandIn: false };
  const next = nal.isReference(unit)
    ? admit(buffer, picture, tracked.after, sps, marking.longTermOperations)
    : { buffer, marking };
  const header = { frameNum: number, orderLsb: order, idrId: number === 0 ? 0 : undefined, marking: next.marking };

  const written = tracked.slices.map((slice) => {
    const initial = initialLists(buffer, order, slice.lists.length, tracked.isComplete);
    const lists = finalLists(tracked, slice).map((entries, index) => {
      const list = entries.flatMap((entry) => buffer.find(({ source }) => entry && source === entry) ?? []);
      if (list.length < entries.length) throw badHeader('needs a picture that is cut');
      if (index === 1 && list[0]?.isStandIn) throw badHeader('takes motion vectors from a stand-in');
      return spellings(list, initial[index] ?? [], number, sps.frameNumBits);
    });
    return [slice.unit, writeAligned(variants({ ...slice, ...header }, lists))] as const;
  });
  const byUnit = new Map(written);
  return { buffer: next.buffer, units: nal.withoutRepeatedMarking(units.map((each) => byUnit.get(each) ?? each)) };
}

import { badHeader } from '../bits.js';
import * as nal from './nal.js';
import { finalLists, initialLists, modifiedList, type Picture, type TrackedPicture } from './references.js';
import type { SequenceSet } from './sequence-set.js';
import type { ReferenceList, Slice } from './slice.js';
import { keepsAlignment, writeSlice } from './slice-writer.js';

/** A reference picture of the output, under the output's numbers. */
export interface OutputPicture extends Picture {
  /** The picture of the source that it is, or stands in for. */
  readonly source?: Picture;
  readonly isStandIn: boolean;
}

/** What a decoder of the output holds, in decode order. */
export type OutputBuffer = readonly OutputPicture[];

export const nextNumber = (buffer: OutputBuffer): number => (buffer.at(-1)?.number ?? -1) + 1;

/** Adds a reference picture, and forgets all that the source does not keep. `removals` are for its slices. */
export function admit(
  buffer: OutputBuffer,
  picture: OutputPicture,
  sourceKeeps: readonly Picture[],
  { maxReferences, frameNumBits }: SequenceSet,
): { buffer: OutputBuffer; removals?: number[] } {
  // frame_num must still tell a reference from the next picture.
  const wanted = buffer.filter(
    ({ source, number }) => source && sourceKeeps.includes(source) && picture.number + 1 - number < 2 ** frameNumBits,
  );
  const kept = wanted.slice(Math.max(0, wanted.length + 1 - maxReferences));
  const removed = buffer.filter((other) => !kept.includes(other));
  const slides = buffer.length === maxReferences && removed.length === 1 && removed[0] === buffer[0];
  const removals = slides || removed.length === 0 ? undefined : removed.map(({ number }) => picture.number - number);
  return { buffer: [...kept, picture], removals };
}

/**
 * Ways to write a list, the shortest first: by naming as many of its first entries as it takes, or more. A modification
 * must name at least one (7.4.3.1).
 */
function spellings(list: OutputBuffer, initial: OutputBuffer, number: number, bits: number): ReferenceList[] {
  const { length } = list;
  const turn = 2 ** bits;
  // A step cannot be zero, so the same picture twice is a whole turn away.
  const steps = list.map((entry, at) => entry.number - (list[at - 1]?.number ?? number) || -turn);
  const ways: ReferenceList[] = [];
  for (let count = 0; count <= length; count++) {
    const result = modifiedList(initial, list.slice(0, count), length);
    if (list.some((entry, at) => entry !== result[at])) continue;
    const named = steps.slice(0, count);
    ways.push(count === 0 ? { length } : { length, steps: named });
    // frame_num wraps, so any step can also be taken the other way round.
    for (const [at, step] of named.entries()) {
      ways.push({ length, steps: named.with(at, step - Math.sign(step) * turn || turn) });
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
  const [{ sps, unit }] = tracked.slices;
  const number = nextNumber(buffer);
  const order = tracked.picture.order + orderOffset;
  const step = order - (buffer.at(-1)?.order ?? 0);
  if (order < 0 || (sps.orderBits > 0 && Math.abs(step) >= 2 ** (sps.orderBits - 1))) {
    throw badHeader('has an order count that does not follow');
  }
  const picture = { number, order, source: tracked.picture, isStandIn: false };
  const next = nal.isReference(unit) ? admit(buffer, picture, tracked.after, sps) : { buffer };
  const header = { frameNum: number, orderLsb: order, idrId: number === 0 ? 0 : undefined, removals: next.removals };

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
  return { buffer: next.buffer, units: units.flatMap((each) => byUnit.get(each) ?? nal.withoutRepeatedMarking(each)) };
}

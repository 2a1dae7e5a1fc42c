import { CutError } from '../../error.js';
import { fixedBits, golombBits, HeaderReader, toHeaderBytes } from './header-bits.js';
import { IDR_SLICE, isReference, nalType, SLICE } from './nal.js';
import type { SliceLayout } from './slice-layout.js';

const MAX_LIST_LENGTH = 16;
/** How many reference lists a P, a B and an I slice have. */
const LIST_COUNTS = [1, 2, 0];

export interface ReferenceList {
  readonly length: number;
  /** For each entry that is named outright, its frame_num less that of the entry before, or of the picture. Never 0. */
  readonly steps: readonly number[];
}

/** A slice of a picture that is not an IDR (H.264, 7.3.3): the fields that tie it to other pictures, and the rest. */
export interface Slice {
  readonly layout: SliceLayout;
  readonly frameNum: number;
  readonly orderLsb: number;
  readonly lists: readonly ReferenceList[];
  /** How far back in frame_num each reference to forget lies. Absent if the oldest goes when room is needed. */
  readonly removals: readonly number[] | undefined;
  readonly unit: Buffer;
  readonly otherBits: Readonly<Record<'start' | 'beforeLists' | 'weights' | 'end', string>>;
  readonly data: Buffer;
}

export const unsupported = (what: string): CutError =>
  new CutError('UNTRUSTED_PACKETS', `an open group in the video has ${what}`);

function readSteps(reader: HeaderReader, length: number): number[] {
  const steps: number[] = [];
  if (!reader.bits(1)) return steps;
  for (let operation = reader.golomb(); operation !== 3; operation = reader.golomb()) {
    if (operation > 1 || steps.length === length) throw unsupported('long-term or surplus references');
    steps.push((reader.golomb() + 1) * (operation === 0 ? -1 : 1));
  }
  return steps;
}

function skipWeights(reader: HeaderReader, lengths: readonly number[], hasChroma: boolean): void {
  reader.skip(hasChroma ? 2 : 1);
  for (let left = lengths.reduce((sum, length) => sum + length); left > 0; left--) {
    if (reader.bits(1)) reader.skip(2);
    if (hasChroma && reader.bits(1)) reader.skip(4);
  }
}

function readRemovals(reader: HeaderReader): number[] {
  const removals: number[] = [];
  for (let operation = reader.golomb(); operation !== 0; operation = reader.golomb()) {
    if (operation !== 1 || removals.length === MAX_LIST_LENGTH) throw unsupported('long-term references or a reset');
    removals.push(reader.golomb() + 1);
  }
  return removals;
}

export function readSlice(unit: Buffer, layoutOf: (ppsId: number) => SliceLayout | undefined): Slice {
  const reader = new HeaderReader(unit, 1);
  reader.skip(1); // first_mb_in_slice
  const listCount = LIST_COUNTS[reader.golomb() % 5];
  const layout = layoutOf(reader.golomb());
  if (!layout || listCount === undefined || nalType(unit) !== SLICE) throw unsupported('an unusual kind of slice');
  const start = reader.take();
  const frameNum = reader.bits(layout.frameNumBits);
  const orderLsb = reader.bits(layout.orderBits);
  reader.take();

  if (listCount === 2) reader.bits(1); // direct_spatial_mv_pred_flag
  let lengths = layout.listLengths.slice(0, listCount);
  if (listCount > 0 && reader.bits(1)) lengths = lengths.map(() => reader.golomb() + 1);
  if (lengths.some((length) => length > MAX_LIST_LENGTH)) throw unsupported('too many references');
  const beforeLists = reader.take();
  const lists = lengths.map((length) => ({ length, steps: readSteps(reader, length) }));
  reader.take();

  if ([false, layout.hasWeightsInP, layout.hasWeightsInB][listCount]) skipWeights(reader, lengths, layout.hasChroma);
  const weights = reader.take();
  const removals = isReference(unit) && reader.bits(1) ? readRemovals(reader) : undefined;
  reader.take();

  reader.skip(listCount > 0 ? 2 : 1); // cabac_init_idc, slice_qp_delta
  if (layout.hasDeblockingControl && reader.golomb() !== 1) reader.skip(2);
  const otherBits = { start, beforeLists, weights, end: reader.take() };
  return { layout, frameNum, orderLsb, lists, removals, unit, otherBits, data: reader.remainingBytes };
}

function listBits({ steps }: ReferenceList): string {
  const operations = steps.map((step) => golombBits(step < 0 ? 0 : 1) + golombBits(Math.abs(step) - 1));
  return steps.length > 0 ? `1${operations.join('')}${golombBits(3)}` : '0';
}

function markingBits({ unit, removals }: Slice): string {
  if (!isReference(unit)) return '';
  return removals ? `1${removals.map((back) => golombBits(1) + golombBits(back - 1)).join('')}${golombBits(0)}` : '0';
}

/** The slice as a NAL unit. With `idrId`, as that of an IDR picture. */
export function writeSlice(slice: Slice, idrId?: number): Buffer {
  const { layout, otherBits } = slice;
  const isIdr = idrId !== undefined;
  const header = [
    fixedBits(((slice.unit[0] ?? 0) & 0xe0) | (isIdr ? IDR_SLICE : SLICE), 8),
    otherBits.start,
    fixedBits(slice.frameNum, layout.frameNumBits),
    isIdr ? golombBits(idrId) : '',
    fixedBits(slice.orderLsb, layout.orderBits),
    otherBits.beforeLists,
    ...slice.lists.map(listBits),
    otherBits.weights,
    isIdr ? '00' : markingBits(slice),
    otherBits.end,
  ];
  // A header ends on a short Exp-Golomb code, so its last byte is never zero and the data's escapes stay right.
  return Buffer.concat([toHeaderBytes(header.join('')), slice.data]);
}

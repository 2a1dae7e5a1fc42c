import { NalBitReader } from '../bit-reader.js';
import type { SequenceSet } from './sequence-set.js';

/** What a PPS and its SPS say about slice headers (H.264, 7.3.2.2). */
export interface SliceLayout extends SequenceSet {
  readonly listLengths: readonly number[];
  readonly hasWeightsInP: boolean;
  readonly hasWeightsInB: boolean;
  readonly hasDeblockingControl: boolean;
}

/** Absent unless slices are of plain frames, state one order count and use CABAC, with no groups or redundancy. */
export function readSliceLayout(pps: Buffer, sequences: ReadonlyMap<number, SequenceSet>): SliceLayout | undefined {
  const reader = new NalBitReader(pps, 1);
  reader.golomb(); // pic_parameter_set_id
  const sequence = sequences.get(reader.golomb());
  if (!sequence?.isPlain || sequence.orderBits === 0) return undefined;
  if (Math.max(sequence.frameNumBits, sequence.orderBits, sequence.maxReferences) > 16) return undefined;
  const isCabac = reader.bits(1);
  const ordersFields = reader.bits(1);
  if (!isCabac || ordersFields || reader.golomb() !== 0) return undefined;
  const listLengths = [reader.golomb() + 1, reader.golomb() + 1];
  const hasWeightsInP = reader.bits(1) === 1;
  const hasWeightsInB = reader.bits(2) === 1;
  for (let i = 0; i < 3; i++) reader.golomb(); // quantisers
  const hasDeblockingControl = reader.bits(1) === 1;
  reader.bits(1); // constrained_intra_pred_flag
  if (reader.bits(1)) return undefined; // redundant_pic_cnt_present_flag
  return { ...sequence, listLengths, hasWeightsInP, hasWeightsInB, hasDeblockingControl };
}

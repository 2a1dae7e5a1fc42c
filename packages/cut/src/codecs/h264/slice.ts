import { BitReader, badHeader, toRbsp } from '../bits.js';
import { setReader } from '../parameter-sets.js';
import { readMarking } from './marking.js';
import * as nal from './nal.js';
import { readPictureSet } from './picture-set.js';
import { readSequenceSet } from './sequence-set.js';

const MAX_LIST_LENGTH = 16;
/** How many reference lists a P, a B and an I slice have. */
const LIST_COUNTS = [1, 2, 0];
/** More than a header with a full table of weights takes. */
const MAX_HEADER_BYTES = 1024;

/** A long-term reference's index, or a short-term one's frame_num less that of the last named, or of the picture. Never 0. */
export type ListStep = number | { readonly longTermIndex: number };

export interface ReferenceList {
  readonly length: number;
  /** One for each entry that is named outright. Absent if the list is not modified. */
  readonly steps?: readonly ListStep[];
}

/** The header of a slice of a progressive frame (H.264, 7.3.3): the fields that tie it to other pictures, and the rest. */
export type Slice = ReturnType<typeof readSlice>;

const pictureSetOf = setReader(nal, nal.PPS, readPictureSet);
const sequenceSetOf = setReader(nal, nal.SPS, readSequenceSet);

function readList(reader: BitReader, length: number): ReferenceList {
  if (!reader.flag('ref_pic_list_modification_flag')) return { length };
  const steps: ListStep[] = [];
  for (;;) {
    const operation = reader.ue('modification_of_pic_nums_idc', 3);
    if (operation === 3) return { length, steps };
    if (steps.length === length) throw badHeader('names surplus references');
    if (operation === 2) steps.push({ longTermIndex: reader.ue('long_term_pic_num', MAX_LIST_LENGTH - 1) });
    else steps.push((reader.ue('abs_diff_pic_num_minus1', 2 ** 16) + 1) * (operation === 0 ? -1 : 1));
  }
}

function skipWeights(reader: BitReader, lengths: readonly number[], hasChroma: boolean): void {
  reader.ue('luma_log2_weight_denom');
  if (hasChroma) reader.ue('chroma_log2_weight_denom');
  for (let left = lengths.reduce((sum, length) => sum + length); left > 0; left--) {
    for (let i = reader.flag('luma_weight_flag') ? 2 : 0; i > 0; i--) reader.se('luma weight or offset');
    for (let i = hasChroma && reader.flag('chroma_weight_flag') ? 4 : 0; i > 0; i--)
      reader.se('chroma weight or offset');
  }
}

function readSlice(unit: Buffer, sets: readonly Buffer[]) {
  const reader = new BitReader(toRbsp(unit.subarray(0, MAX_HEADER_BYTES)), 1);
  const isIdr = nal.isIdr(unit);
  const firstMacroblock = reader.ue('first_mb_in_slice', 2 ** 20);
  const sliceType = reader.ue('slice_type', 9);
  const listCount = LIST_COUNTS[sliceType % 5];
  const isUsual = isIdr ? listCount === 0 && nal.isReference(unit) : nal.nalType(unit) === nal.SLICE;
  if (listCount === undefined || !isUsual) throw badHeader('is of an unusual kind of slice');
  const pps = pictureSetOf(reader.ue('pic_parameter_set_id', 255), sets);
  const sps = sequenceSetOf(pps.sequenceId, sets);
  if (!sps.isPlain) throw badHeader('allows fields, separate planes or an order count of type 1');
  const place = {
    frameNum: reader.u(sps.frameNumBits, 'frame_num'),
    idrId: isIdr ? reader.ue('idr_pic_id', 65_535) : undefined,
    orderLsb: reader.u(sps.orderBits, 'pic_order_cnt_lsb'),
  };
  if (sps.orderBits > 0 && pps.ordersFields) reader.ue('delta_pic_order_cnt_bottom', 0);
  const isDirectSpatial = listCount === 2 && reader.flag('direct_spatial_mv_pred_flag');
  const overridesLengths = listCount > 0 && reader.flag('num_ref_idx_active_override_flag');
  const lengths = pps.listLengths
    .slice(0, listCount)
    .map((length) => (overridesLengths ? reader.ue('num_ref_idx_active_minus1', MAX_LIST_LENGTH - 1) + 1 : length));
  const prediction = { isDirectSpatial, overridesLengths, lists: lengths.map((length) => readList(reader, length)) };

  const weightsBit = reader.position;
  if ([false, pps.hasWeightsInP, pps.hasWeightsInB][listCount]) skipWeights(reader, lengths, sps.chromaFormat !== 0);
  const weights = reader.since(weightsBit);
  const marking = nal.isReference(unit) ? readMarking(reader, isIdr) : {};

  const endBit = reader.position;
  if (pps.isCabac && listCount > 0) reader.ue('cabac_init_idc', 2);
  const qp = pps.initialQp + reader.se('slice_qp_delta');
  if (pps.hasDeblockingControl && reader.ue('disable_deblocking_filter_idc', 2) !== 1) {
    reader.se('slice_alpha_c0_offset_div2');
    reader.se('slice_beta_offset_div2');
  }
  const end = reader.since(endBit);
  return { unit, sps, pps, firstMacroblock, sliceType, ...place, ...prediction, weights, marking, qp, end };
}

/** The slices among a packet's units, under its own parameter sets or else these. Throws on what is not understood. */
export function readSlices(units: readonly Buffer[], sets: readonly Buffer[]): Slice[] {
  const inForce = [...sets, ...units.filter(nal.isParameterSet)];
  return units.filter(nal.isSlice).map((unit) => readSlice(unit, inForce));
}

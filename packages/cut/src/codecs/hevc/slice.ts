import { BitReader, badHeader, fromRbsp, toRbsp } from '../bits.js';
import { setReader } from '../parameter-sets.js';
import * as nal from './nal.js';
import { MAX_PICTURE_SET_ID, type PictureSet, readIsDeblocked, readPictureSet } from './picture-set.js';
import { readReferenceSet } from './reference-set.js';
import { readSequenceSet, type SequenceSet } from './sequence-set.js';

const B_SLICE = 0;
const I_SLICE = 2;

export interface ActiveSets {
  readonly sps: SequenceSet;
  readonly pps: PictureSet;
}

/** The part of a slice header that an IDR picture lacks. */
export type Ordering = ReturnType<typeof readOrdering>;
export type Slice = ReturnType<typeof readSlice>;

const bitsToIndex = (count: number): number => Math.ceil(Math.log2(Math.max(count, 1)));
const pictureSetOf = setReader(nal, nal.PPS, readPictureSet);
const sequenceSetOf = setReader(nal, nal.SPS, readSequenceSet);

/** Reads the sets that a slice names. */
export function activeSets(slice: Buffer, sets: readonly Buffer[]): ActiveSets {
  const pps = pictureSetOf(readStart(slice.subarray(0, 8)).pictureSetId, sets);
  return { pps, sps: sequenceSetOf(pps.sequenceId, sets) };
}

function readStart(unit: Buffer): { reader: BitReader; isFirst: boolean; pictureSetId: number } {
  const reader = new BitReader(toRbsp(unit), nal.HEADER_BYTES);
  const isFirst = reader.flag('first_slice_segment_in_pic_flag');
  if (nal.isRandomAccess(unit)) reader.flag('no_output_of_prior_pics_flag');
  return { reader, isFirst, pictureSetId: reader.ue('slice_pic_parameter_set_id', MAX_PICTURE_SET_ID) };
}

/** Whether this slice segment takes its header from the one before. */
export function isDependent(unit: Buffer, pps: PictureSet): boolean {
  const { reader, isFirst } = readStart(unit.subarray(0, 8));
  return !isFirst && pps.hasDependentSegments && reader.flag('dependent_slice_segment_flag');
}

function skipAddress(reader: BitReader, { sps: { tools }, pps }: ActiveSets): void {
  if (pps.hasDependentSegments && reader.flag('dependent_slice_segment_flag')) throw badHeader('continues another');
  const side = 8 << (tools.log2_min_luma_coding_block_size_minus3 + tools.log2_diff_max_min_luma_coding_block_size);
  const blocks = Math.ceil(tools.pic_width_in_luma_samples / side) * Math.ceil(tools.pic_height_in_luma_samples / side);
  reader.u(bitsToIndex(blocks), 'slice_segment_address');
}

/** For each long-term picture that stays in the buffer, whether this one may predict from it. */
function readLongTermUses(reader: BitReader, { longTermUses, pocBits }: SequenceSet): boolean[] {
  if (!longTermUses) return [];
  const listedCount = longTermUses.length > 0 ? reader.ue('num_long_term_sps', longTermUses.length) : 0;
  return Array.from({ length: listedCount + reader.ue('num_long_term_pics', 16) }, (_, index) => {
    if (index >= listedCount) reader.u(pocBits, 'poc_lsb_lt');
    const isUsed =
      index < listedCount
        ? longTermUses[reader.u(bitsToIndex(longTermUses.length), 'lt_idx_sps')]
        : reader.flag('used_by_curr_pic_lt_flag');
    if (reader.flag('delta_poc_msb_present_flag')) reader.ue('delta_poc_msb_cycle_lt');
    return Boolean(isUsed);
  });
}

function readOrdering(reader: BitReader, sps: SequenceSet) {
  const pocLsb = reader.u(sps.pocBits, 'slice_pic_order_cnt_lsb');
  const shortTerm = reader.flag('short_term_ref_pic_set_sps_flag')
    ? sps.referenceSets[reader.u(bitsToIndex(sps.referenceSets.length), 'short_term_ref_pic_set_idx')]
    : readReferenceSet(reader, sps.referenceSets, true);
  if (!shortTerm) throw badHeader('has short_term_ref_pic_set_idx out of range');
  const longTermUses = readLongTermUses(reader, sps);
  const usesTemporalMvp = sps.hasTemporalMvp && reader.flag('slice_temporal_mvp_enabled_flag');
  return { pocLsb, shortTerm, longTermUses, usesTemporalMvp };
}

function skipWeights(reader: BitReader, listLengths: readonly number[]): void {
  reader.ue('luma_log2_weight_denom');
  reader.se('delta_chroma_log2_weight_denom');
  for (const length of listLengths) {
    let valueCount = 0;
    for (let i = 0; i < length; i++) valueCount += 2 * reader.u(1, 'luma_weight_flag');
    for (let i = 0; i < length; i++) valueCount += 4 * reader.u(1, 'chroma_weight_flag');
    for (let i = 0; i < valueCount; i++) reader.se('a weight or its offset');
  }
}

/** Reads what only P and B slices have. Returns the lengths of their lists. */
function readPrediction(reader: BitReader, pps: PictureSet, isB: boolean, ordering: Ordering | undefined): number[] {
  if (!ordering) throw badHeader('has a predicted slice in an IDR picture');
  let lengths = pps.listLengths.slice(0, isB ? 2 : 1);
  if (reader.flag('num_ref_idx_active_override_flag')) {
    lengths = lengths.map((_, list) => reader.ue(`num_ref_idx_l${list}_active_minus1`, 14) + 1);
  }
  const usedCount =
    ordering.shortTerm.filter(({ isUsed }) => isUsed).length + ordering.longTermUses.filter(Boolean).length;
  for (const length of pps.hasListModification && usedCount > 1 ? lengths : []) {
    if (reader.flag('ref_pic_list_modification_flag')) reader.u(length * bitsToIndex(usedCount), 'list_entry');
  }
  if (isB) reader.flag('mvd_l1_zero_flag');
  if (pps.hasCabacInit) reader.flag('cabac_init_flag');
  if (ordering.usesTemporalMvp) {
    const list = isB && !reader.flag('collocated_from_l0_flag') ? 1 : 0;
    if (lengths[list] !== 1) reader.ue('collocated_ref_idx');
  }
  if (isB ? pps.hasWeights.inB : pps.hasWeights.inP) skipWeights(reader, lengths);
  reader.ue('five_minus_max_num_merge_cand', 4);
  return lengths;
}

function skipEnd(reader: BitReader, pps: PictureSet, usesSao: boolean): void {
  if (pps.hasChromaQpOffsets) for (const plane of ['cb', 'cr']) reader.se(`slice_${plane}_qp_offset`);
  const overrides = pps.hasDeblockingOverride && reader.flag('deblocking_filter_override_flag');
  const isDeblocked = overrides ? readIsDeblocked(reader) : pps.isDeblocked;
  if (pps.filtersAcrossSlices && (usesSao || isDeblocked)) reader.flag('slice_loop_filter_across_slices_enabled_flag');
  const entryCount = pps.hasEntryPoints ? reader.ue('num_entry_point_offsets') : 0;
  if (entryCount > 0) reader.u(entryCount * (reader.ue('offset_len_minus1', 31) + 1), 'entry_point_offset_minus1');
  if (pps.hasHeaderExtension) {
    reader.u(8 * reader.ue('slice_segment_header_extension_length', 256), 'slice_segment_header_extension_data_byte');
  }
}

/** Reads the header of an independent slice segment (ITU-T H.265, 7.3.6), with the spans that a rewrite copies. */
export function readSlice(unit: Buffer, sets: ActiveSets) {
  const { sps, pps } = sets;
  const { reader, isFirst } = readStart(unit);
  const afterId = reader.position;
  if (!isFirst) skipAddress(reader, sets);
  reader.u(pps.extraHeaderBits, 'slice_reserved_flag');
  const type = reader.ue('slice_type', I_SLICE);
  if (pps.hasOutputFlag) reader.flag('pic_output_flag');
  const placement = reader.since(afterId);
  const ordering = nal.isIdr(unit) ? undefined : readOrdering(reader, sps);
  const orderingEnd = reader.position;
  const usesSao = sps.hasSao && reader.u(2, 'slice_sao_luma_flag and slice_sao_chroma_flag') > 0;
  const afterSao = reader.position;
  const listLengths = type === I_SLICE ? [] : readPrediction(reader, pps, type === B_SLICE, ordering);
  const qp = pps.initialQp + reader.se('slice_qp_delta');
  skipEnd(reader, pps, usesSao);
  const afterOrdering = reader.since(orderingEnd);
  const rest = reader.since(afterSao);
  if (!reader.flag('alignment_bit_equal_to_one') || reader.u(-reader.position & 7, 'alignment_bit_equal_to_zero')) {
    throw badHeader('does not end where it should');
  }
  // Still escaped, as entry points count the escapes. A header's last byte is never zero, so none spans its end.
  const data = unit.subarray(fromRbsp(rest.bytes.subarray(0, reader.position / 8)).length);
  return { isFirst, ordering, usesSao, listLengths, qp, placement, afterOrdering, rest, data };
}

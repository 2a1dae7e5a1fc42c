import { BitReader, type BitSpan, BitWriter, fromRbsp, toRbsp } from '../bits.js';
import { HEADER_BYTES } from './nal.js';
import { skipScalingLists, writeFlatScalingLists } from './scaling-lists.js';
import type { SequenceSet } from './sequence-set.js';

export const MAX_PICTURE_SET_ID = 63;

/** What a PPS says about the form of slice headers. */
export interface PictureSet {
  readonly id: number;
  readonly sequenceSetId: number;
  readonly hasDependentSegments: boolean;
  readonly hasOutputFlag: boolean;
  readonly extraHeaderBits: number;
  readonly hasCabacInit: boolean;
  /** The length of each reference list, unless a slice says otherwise. */
  readonly listLengths: readonly number[];
  readonly initialQp: number;
  readonly hasChromaQpOffsets: boolean;
  /** For P slices, and for B slices. */
  readonly hasWeights: readonly [boolean, boolean];
  readonly hasEntryPoints: boolean;
  readonly filtersAcrossSlices: boolean;
  readonly hasDeblockingOverride: boolean;
  readonly isDeblocked: boolean;
  readonly hasListModification: boolean;
  readonly hasHeaderExtension: boolean;
  /** Its bits from the ids to the scaling lists, and from those to the end. */
  readonly spans: readonly [BitSpan, BitSpan];
}

function skipTiles(reader: BitReader): void {
  const sizeCount = reader.ue('num_tile_columns_minus1', 19) + reader.ue('num_tile_rows_minus1', 21);
  if (!reader.flag('uniform_spacing_flag')) {
    for (let i = 0; i < sizeCount; i++) reader.ue('column_width_minus1 or row_height_minus1');
  }
  reader.flag('loop_filter_across_tiles_enabled_flag');
}

/** Whether the deblocking filter is on. A PPS and a slice header say so alike. */
export function readIsDeblocked(reader: BitReader): boolean {
  if (reader.flag('deblocking_filter_disabled_flag')) return false;
  reader.se('beta_offset_div2');
  reader.se('tc_offset_div2');
  return true;
}

/** Reads a PPS (ITU-T H.265, 7.3.2.3). */
export function readPictureSet(unit: Buffer): PictureSet {
  const rbsp = toRbsp(unit);
  const reader = new BitReader(rbsp, HEADER_BYTES);
  const id = reader.ue('pps_pic_parameter_set_id', MAX_PICTURE_SET_ID);
  const sequenceSetId = reader.ue('pps_seq_parameter_set_id', 15);
  const afterIds = reader.position;
  const hasDependentSegments = reader.flag('dependent_slice_segments_enabled_flag');
  const hasOutputFlag = reader.flag('output_flag_present_flag');
  const extraHeaderBits = reader.u(3, 'num_extra_slice_header_bits');
  reader.flag('sign_data_hiding_enabled_flag');
  const hasCabacInit = reader.flag('cabac_init_present_flag');
  const listLengths = [0, 1].map((list) => reader.ue(`num_ref_idx_l${list}_default_active_minus1`, 14) + 1);
  const initialQp = reader.se('init_qp_minus26') + 26;
  reader.flag('constrained_intra_pred_flag');
  reader.flag('transform_skip_enabled_flag');
  if (reader.flag('cu_qp_delta_enabled_flag')) reader.ue('diff_cu_qp_delta_depth');
  reader.se('pps_cb_qp_offset');
  reader.se('pps_cr_qp_offset');
  const hasChromaQpOffsets = reader.flag('pps_slice_chroma_qp_offsets_present_flag');
  const hasWeights = [reader.flag('weighted_pred_flag'), reader.flag('weighted_bipred_flag')] as const;
  reader.flag('transquant_bypass_enabled_flag');
  const hasTiles = reader.flag('tiles_enabled_flag');
  const hasEntryPoints = reader.flag('entropy_coding_sync_enabled_flag') || hasTiles;
  if (hasTiles) skipTiles(reader);
  const filtersAcrossSlices = reader.flag('pps_loop_filter_across_slices_enabled_flag');
  const controlsDeblocking = reader.flag('deblocking_filter_control_present_flag');
  const hasDeblockingOverride = controlsDeblocking && reader.flag('deblocking_filter_override_enabled_flag');
  const isDeblocked = !controlsDeblocking || readIsDeblocked(reader);
  const head = reader.since(afterIds);
  if (reader.flag('pps_scaling_list_data_present_flag')) skipScalingLists(reader);
  const tail = { bytes: rbsp, fromBit: reader.position, toBit: Math.max(reader.position, reader.stopBit) };
  const hasListModification = reader.flag('lists_modification_present_flag');
  reader.ue('log2_parallel_merge_level_minus2');
  return {
    id,
    sequenceSetId,
    hasDependentSegments,
    hasOutputFlag,
    extraHeaderBits,
    hasCabacInit,
    listLengths,
    initialQp,
    hasChromaQpOffsets,
    hasWeights,
    hasEntryPoints,
    filtersAcrossSlices,
    hasDeblockingOverride,
    isDeblocked,
    hasListModification,
    hasHeaderExtension: reader.flag('slice_segment_header_extension_present_flag'),
    spans: [head, tail],
  };
}

/** The PPS of an encoder that uses no scaling lists, under another id and for another SPS, whose lists it overrides. */
export function movePictureSet({ spans: [head, tail] }: PictureSet, id: number, target: SequenceSet): Buffer {
  const writer = new BitWriter()
    .copy({ bytes: head.bytes, fromBit: 0, toBit: 8 * HEADER_BYTES })
    .ue('pps_pic_parameter_set_id', id)
    .ue('pps_seq_parameter_set_id', target.id)
    .copy(head)
    .flag('pps_scaling_list_data_present_flag', target.hasScalingLists);
  if (target.hasScalingLists) writeFlatScalingLists(writer);
  return fromRbsp(writer.copy(tail).stop().toBuffer());
}

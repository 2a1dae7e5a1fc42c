import { BitReader, BitWriter, fromRbsp, toRbsp } from '../bits.js';
import { HEADER_BYTES } from './nal.js';
import { skipScalingLists, writeFlatScalingLists } from './scaling-lists.js';
import type { SequenceSet } from './sequence-set.js';

export const MAX_PICTURE_SET_ID = 63;

/** What a PPS says about the form of slice headers. */
export type PictureSet = ReturnType<typeof readPictureSet>;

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

/** Reads a PPS (ITU-T H.265, 7.3.2.3). `head` and `tail` are its bits after the ids, around the scaling lists. */
export function readPictureSet(unit: Buffer) {
  const reader = new BitReader(toRbsp(unit), HEADER_BYTES);
  reader.ue('pps_pic_parameter_set_id', MAX_PICTURE_SET_ID);
  const sequenceId = reader.ue('pps_seq_parameter_set_id', 15);
  const afterIds = reader.position;
  const start = {
    hasDependentSegments: reader.flag('dependent_slice_segments_enabled_flag'),
    hasOutputFlag: reader.flag('output_flag_present_flag'),
    extraHeaderBits: reader.u(3, 'num_extra_slice_header_bits'),
    hidesSigns: reader.flag('sign_data_hiding_enabled_flag'),
    hasCabacInit: reader.flag('cabac_init_present_flag'),
    listLengths: [0, 1].map((list) => reader.ue(`num_ref_idx_l${list}_default_active_minus1`, 14) + 1),
    initialQp: reader.se('init_qp_minus26') + 26,
  };
  reader.u(2, 'constrained_intra_pred_flag and transform_skip_enabled_flag');
  if (reader.flag('cu_qp_delta_enabled_flag')) reader.ue('diff_cu_qp_delta_depth');
  reader.se('pps_cb_qp_offset');
  reader.se('pps_cr_qp_offset');
  const hasChromaQpOffsets = reader.flag('pps_slice_chroma_qp_offsets_present_flag');
  const hasWeights = { inP: reader.flag('weighted_pred_flag'), inB: reader.flag('weighted_bipred_flag') };
  reader.flag('transquant_bypass_enabled_flag');
  const hasTiles = reader.flag('tiles_enabled_flag');
  const hasEntryPoints = reader.flag('entropy_coding_sync_enabled_flag') || hasTiles;
  if (hasTiles) skipTiles(reader);
  const filtersAcrossSlices = reader.flag('pps_loop_filter_across_slices_enabled_flag');
  const controlsDeblocking = reader.flag('deblocking_filter_control_present_flag');
  const hasDeblockingOverride = controlsDeblocking && reader.flag('deblocking_filter_override_enabled_flag');
  const isDeblocked = !controlsDeblocking || readIsDeblocked(reader);
  const filters = { filtersAcrossSlices, hasDeblockingOverride, isDeblocked };
  const head = reader.since(afterIds);
  if (reader.flag('pps_scaling_list_data_present_flag')) skipScalingLists(reader);
  const tail = { bytes: head.bytes, fromBit: reader.position, toBit: Math.max(reader.position, reader.stopBit) };
  const hasListModification = reader.flag('lists_modification_present_flag');
  reader.ue('log2_parallel_merge_level_minus2');
  const end = { hasListModification, hasHeaderExtension: reader.flag('slice_segment_header_extension_present_flag') };
  return { sequenceId, ...start, hasChromaQpOffsets, hasWeights, hasEntryPoints, ...filters, ...end, head, tail };
}

/** The PPS of an encoder that uses no scaling lists, under another id and for another SPS, whose lists it overrides. */
export function movePictureSet({ head, tail }: PictureSet, id: number, target: SequenceSet): Buffer {
  const writer = new BitWriter()
    .copy({ bytes: head.bytes, fromBit: 0, toBit: 8 * HEADER_BYTES })
    .ue('pps_pic_parameter_set_id', id)
    .ue('pps_seq_parameter_set_id', target.id)
    .copy(head)
    .flag('pps_scaling_list_data_present_flag', target.hasScalingLists);
  if (target.hasScalingLists) writeFlatScalingLists(writer);
  return fromRbsp(writer.copy(tail).stop().toBuffer());
}

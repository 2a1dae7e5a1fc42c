import { BitReader, BitWriter, badHeader, fromRbsp, toRbsp, unlessBad } from '../bits.js';
import { SIDES } from '../vui.js';
import { HEADER_BYTES, skipSubLayers } from './nal.js';
import { type ReferenceSet, readReferenceSet } from './reference-set.js';
import { skipScalingLists } from './scaling-lists.js';
import { readVui } from './vui.js';

const MAX_SIDE = 16888;
const UNKNOWN_SCAN = 2;
/** Main, Main 10 and Main Still Picture. The others may switch on more tools in an extension, which is not read. */
const PLAIN_PROFILES = [1, 2, 3];

/** The fields of an SPS that slice data depends on, and that neither a PPS nor a slice header can override. */
export type HevcCodingTools = SequenceSet['tools'];
export type SequenceSet = ReturnType<typeof readSequenceSet>;

/** Reads profile_tier_level(). Returns the source_scan_type that it demands: interlaced, progressive or unknown. */
function readScanType(reader: BitReader, subLayers: number): number {
  reader.u(3, 'general_profile_space and general_tier_flag');
  if (!PLAIN_PROFILES.includes(reader.u(5, 'general_profile_idc'))) throw badHeader('has a profile beyond Main 10');
  reader.u(32, 'general_profile_compatibility_flag');
  const isProgressive = reader.flag('general_progressive_source_flag');
  const isInterlaced = reader.flag('general_interlaced_source_flag');
  reader.u(54, 'general_level_idc');
  skipSubLayers(reader, subLayers);
  return isProgressive === isInterlaced ? UNKNOWN_SCAN : Number(isProgressive);
}

/** Whether the conformance window takes something off the left or the top. */
function readIsShifted(reader: BitReader): boolean {
  if (!reader.flag('conformance_window_flag')) return false;
  const [left, , top] = SIDES.map((side) => reader.ue(`conf_win_${side}_offset`));
  return Boolean(left || top);
}

/** How many reference pictures the buffer holds, in the sub-layer where it is smallest. */
function readMaxReferences(reader: BitReader, subLayers: number): number {
  const length = reader.flag('sps_sub_layer_ordering_info_present_flag') ? subLayers + 1 : 1;
  const sizes = Array.from({ length }, () => {
    const size = reader.ue('sps_max_dec_pic_buffering_minus1', 15);
    reader.ue('sps_max_num_reorder_pics');
    reader.ue('sps_max_latency_increase_plus1');
    return size;
  });
  return Math.min(...sizes);
}

function readHasPcm(reader: BitReader): boolean {
  if (!reader.flag('pcm_enabled_flag')) return false;
  reader.u(8, 'pcm_sample_bit_depth_luma_minus1 and pcm_sample_bit_depth_chroma_minus1');
  reader.ue('log2_min_pcm_luma_coding_block_size_minus3');
  reader.ue('log2_diff_max_min_pcm_luma_coding_block_size');
  reader.flag('pcm_loop_filter_disabled_flag');
  return true;
}

/** used_by_curr_pic_lt_sps_flag of each long-term picture that is listed. Undefined if slices can have none. */
function readLongTermUses(reader: BitReader, pocBits: number): boolean[] | undefined {
  if (!reader.flag('long_term_ref_pics_present_flag')) return undefined;
  return Array.from({ length: reader.ue('num_long_term_ref_pics_sps', 32) }, () => {
    reader.u(pocBits, 'lt_ref_pic_poc_lsb_sps');
    return reader.flag('used_by_curr_pic_lt_sps_flag');
  });
}

/** Reads an SPS of 4:2:0 pictures (ITU-T H.265, 7.3.2.2). */
export function readSequenceSet(unit: Buffer) {
  const reader = new BitReader(toRbsp(unit), HEADER_BYTES);
  const field = <Name extends string>(name: Name, max: number): Record<Name, number> =>
    ({ [name]: reader.ue(name, max) }) as Record<Name, number>;
  reader.u(4, 'sps_video_parameter_set_id');
  const subLayers = reader.u(3, 'sps_max_sub_layers_minus1');
  reader.flag('sps_temporal_id_nesting_flag');
  const scanType = readScanType(reader, subLayers);
  const id = reader.ue('sps_seq_parameter_set_id', 15);
  if (reader.ue('chroma_format_idc') !== 1) throw badHeader('has a chroma format other than 4:2:0');
  const size = { ...field('pic_width_in_luma_samples', MAX_SIDE), ...field('pic_height_in_luma_samples', MAX_SIDE) };
  const afterSize = reader.position;
  const isShifted = readIsShifted(reader);
  const window = reader.since(afterSize);
  const depths = { ...field('bit_depth_luma_minus8', 2), ...field('bit_depth_chroma_minus8', 2) };
  const pocBits = reader.ue('log2_max_pic_order_cnt_lsb_minus4', 12) + 4;
  const maxReferences = readMaxReferences(reader, subLayers);
  const blocks = {
    ...field('log2_min_luma_coding_block_size_minus3', 3),
    ...field('log2_diff_max_min_luma_coding_block_size', 3),
    ...field('log2_min_luma_transform_block_size_minus2', 3),
    ...field('log2_diff_max_min_luma_transform_block_size', 3),
    ...field('max_transform_hierarchy_depth_inter', 4),
    ...field('max_transform_hierarchy_depth_intra', 4),
  };
  const hasScalingLists = reader.flag('scaling_list_enabled_flag');
  if (hasScalingLists && reader.flag('sps_scaling_list_data_present_flag')) skipScalingLists(reader);
  const amp_enabled_flag = reader.flag('amp_enabled_flag');
  const hasSao = reader.flag('sample_adaptive_offset_enabled_flag');
  const pcm_enabled_flag = readHasPcm(reader);
  const referenceSets: ReferenceSet[] = [];
  for (let left = reader.ue('num_short_term_ref_pic_sets', 64); left > 0; left--) {
    referenceSets.push(readReferenceSet(reader, referenceSets, false));
  }
  const longTermUses = readLongTermUses(reader, pocBits);
  const hasTemporalMvp = reader.flag('sps_temporal_mvp_enabled_flag');
  const strong_intra_smoothing_enabled_flag = reader.flag('strong_intra_smoothing_enabled_flag');
  return {
    id,
    tools: { ...size, ...depths, ...blocks, amp_enabled_flag, pcm_enabled_flag, strong_intra_smoothing_enabled_flag },
    isShifted,
    window,
    pocBits,
    maxReferences,
    hasScalingLists,
    hasSao,
    hasTemporalMvp,
    referenceSets,
    longTermUses,
    // Decoders tolerate one that is cut short.
    vui: unlessBad(() => readVui(reader, subLayers, scanType)),
  };
}

/** The SPS without its conformance window, so that a decoder gives whole pictures. */
export function withoutWindow({ window: { bytes, fromBit, toBit } }: SequenceSet): Buffer {
  const writer = new BitWriter().copy({ bytes, fromBit: 0, toBit: fromBit }).flag('conformance_window_flag', false);
  writer.copy({ bytes, fromBit: toBit, toBit: new BitReader(bytes).stopBit });
  return fromRbsp(writer.stop().toBuffer());
}

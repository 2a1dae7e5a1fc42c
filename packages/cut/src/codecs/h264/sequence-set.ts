import { BitReader, toRbsp } from '../bits.js';
import { SIDES } from '../vui.js';

const PROFILES_WITH_FORMAT = new Set([44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244]);
const MAX_REFERENCES = 16;

function skipScalingList(reader: BitReader, size: number): void {
  for (let i = 0, scale = 8; i < size && scale !== 0; i++) scale = (scale + reader.se('delta_scale')) & 255;
}

function skipOrderCycle(reader: BitReader): void {
  reader.flag('delta_pic_order_always_zero_flag');
  reader.se('offset_for_non_ref_pic');
  reader.se('offset_for_top_to_bottom_field');
  const count = reader.ue('num_ref_frames_in_pic_order_cnt_cycle', 255);
  for (let i = 0; i < count; i++) reader.se('offset_for_ref_frame');
}

export type SequenceSet = ReturnType<typeof readSequenceSet>;

/** Reads an SPS up to its VUI (H.264, 7.3.2.1.1). */
export function readSequenceSet(sps: Buffer) {
  const reader = new BitReader(toRbsp(sps), 1);
  const hasFormat = PROFILES_WITH_FORMAT.has(reader.u(8, 'profile_idc'));
  reader.u(8, 'constraint_set_flags');
  reader.u(8, 'level_idc');
  const id = reader.ue('seq_parameter_set_id', 31);
  const chromaFormat = hasFormat ? reader.ue('chroma_format_idc', 3) : 1;
  const hasSeparatePlanes = chromaFormat === 3 && reader.flag('separate_colour_plane_flag');
  const lumaDepth = hasFormat ? reader.ue('bit_depth_luma_minus8', 6) : 0;
  const chromaDepth = hasFormat ? reader.ue('bit_depth_chroma_minus8', 6) : 0;
  const isLossless = hasFormat && reader.flag('qpprime_y_zero_transform_bypass_flag');
  const hasScalingLists = hasFormat && reader.flag('seq_scaling_matrix_present_flag');
  for (let i = 0; hasScalingLists && i < (chromaFormat === 3 ? 12 : 8); i++) {
    if (reader.flag('seq_scaling_list_present_flag')) skipScalingList(reader, i < 6 ? 16 : 64);
  }
  const frameNumBits = reader.ue('log2_max_frame_num_minus4', 12) + 4;
  const orderType = reader.ue('pic_order_cnt_type', 2);
  const orderBits = orderType === 0 ? reader.ue('log2_max_pic_order_cnt_lsb_minus4', 12) + 4 : 0;
  if (orderType === 1) skipOrderCycle(reader);
  const referencesBit = reader.position;
  const maxReferences = reader.ue('max_num_ref_frames', MAX_REFERENCES);
  const maxReferencesSpan = reader.since(referencesBit);
  reader.flag('gaps_in_frame_num_value_allowed_flag');
  const size = [reader.ue('pic_width_in_mbs_minus1'), reader.ue('pic_height_in_map_units_minus1')];
  const hasOnlyFrames = reader.flag('frame_mbs_only_flag');
  if (!hasOnlyFrames) reader.flag('mb_adaptive_frame_field_flag');
  reader.flag('direct_8x8_inference_flag');
  const isCropped = reader.flag('frame_cropping_flag');
  const crop = SIDES.map((side) => (isCropped ? reader.ue(`frame_crop_${side}_offset`) : 0));
  return {
    id,
    chromaFormat,
    hasScalingLists,
    frameNumBits,
    orderType,
    /** The width of pic_order_cnt_lsb, or 0 if slices do not state their order. */
    orderBits,
    maxReferences,
    maxReferencesSpan,
    hasOnlyFrames,
    /** Pictures are progressive frames of joint colour planes, whose order count is of type 0 or 2. */
    isPlain: hasOnlyFrames && !hasSeparatePlanes && orderType !== 1,
    /** Equal for two sets under which the same slice data gives the same picture, scaling lists apart. */
    format: [chromaFormat, lumaDepth, chromaDepth, isLossless, hasOnlyFrames, ...size, ...crop].join(),
    beforeVui: reader.since(0),
  };
}

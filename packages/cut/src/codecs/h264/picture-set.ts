import { BitReader, BitWriter, badHeader, fromRbsp, toRbsp } from '../bits.js';
import type { SequenceSet } from './sequence-set.js';

const FLAT_SCALE = 16;

export type PictureSet = ReturnType<typeof readPictureSet>;

/** Reads a PPS up to the fields of the High profiles (H.264, 7.3.2.2). `body` is all of that after the ids. */
export function readPictureSet(pps: Buffer) {
  const reader = new BitReader(toRbsp(pps), 1);
  const id = reader.ue('pic_parameter_set_id', 255);
  const sequenceId = reader.ue('seq_parameter_set_id', 31);
  const bodyBit = reader.position;
  const fields = {
    isCabac: reader.flag('entropy_coding_mode_flag'),
    ordersFields: reader.flag('bottom_field_pic_order_in_frame_present_flag'),
    sliceGroupCount: reader.ue('num_slice_groups_minus1', 0) + 1,
    listLengths: [0, 1].map(() => reader.ue('num_ref_idx_default_active_minus1', 31) + 1),
    hasWeightsInP: reader.flag('weighted_pred_flag'),
    hasWeightsInB: reader.u(2, 'weighted_bipred_idc') === 1,
    initialQp: 26 + reader.se('pic_init_qp_minus26'),
    initialQs: 26 + reader.se('pic_init_qs_minus26'),
    chromaQpOffset: reader.se('chroma_qp_index_offset'),
    hasDeblockingControl: reader.flag('deblocking_filter_control_present_flag'),
  };
  reader.flag('constrained_intra_pred_flag');
  if (reader.flag('redundant_pic_cnt_present_flag')) throw badHeader('allows redundant pictures');
  return { id, sequenceId, ...fields, body: reader.since(bodyBit) };
}

/** An encoder's PPS, which has no scaling lists, as number `id` under another SPS. It overrides that one's lists. */
export function movePictureSet(pps: Buffer, id: number, sequence: SequenceSet): Buffer {
  const { body, chromaQpOffset } = readPictureSet(pps);
  const reader = BitReader.after(body);
  const isHigh = reader.hasMore;
  const has8x8 = isHigh && reader.flag('transform_8x8_mode_flag');
  if (isHigh && reader.flag('pic_scaling_matrix_present_flag')) throw badHeader('has scaling lists in a seam');
  const secondOffset = isHigh ? reader.se('second_chroma_qp_index_offset') : chromaQpOffset;

  const writer = new BitWriter().u(8, 'nal_unit_header', pps[0] as number);
  writer.ue('pic_parameter_set_id', id).ue('seq_parameter_set_id', sequence.id).copy(body);
  if (isHigh || sequence.hasScalingLists) {
    writer.flag('transform_8x8_mode_flag', has8x8).flag('pic_scaling_matrix_present_flag', sequence.hasScalingLists);
    const listCount = 6 + (has8x8 ? (sequence.chromaFormat === 3 ? 6 : 2) : 0);
    for (let i = 0; sequence.hasScalingLists && i < listCount; i++) {
      // From 8 up to the flat scale; then to 0, which repeats it to the end of the list.
      writer.flag('pic_scaling_list_present_flag', true);
      writer.se('delta_scale', FLAT_SCALE - 8).se('delta_scale', -FLAT_SCALE);
    }
    writer.se('second_chroma_qp_index_offset', secondOffset);
  }
  return fromRbsp(writer.stop().toBuffer());
}

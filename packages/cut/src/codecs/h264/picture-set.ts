import { BitReader, type BitSpan, BitWriter, badHeader, fromRbsp, toRbsp } from '../bits.js';
import type { SequenceSet } from './sequence-set.js';

/** What a PPS says about slice headers (H.264, 7.3.2.2). */
export interface PictureSet {
  readonly id: number;
  readonly sequenceId: number;
  readonly isCabac: boolean;
  readonly ordersFields: boolean;
  readonly listLengths: readonly number[];
  readonly hasWeightsInP: boolean;
  readonly hasWeightsInB: boolean;
  readonly initialQp: number;
  readonly hasDeblockingControl: boolean;
}

const FLAT_SCALE = 16;

/** Reads up to the fields of the High profiles. `body` is all of that after the ids. */
function readStart(reader: BitReader): { set: PictureSet; body: BitSpan; chromaQpOffset: number } {
  const id = reader.ue('pic_parameter_set_id', 255);
  const sequenceId = reader.ue('seq_parameter_set_id', 31);
  const bodyBit = reader.position;
  const isCabac = reader.flag('entropy_coding_mode_flag');
  const ordersFields = reader.flag('bottom_field_pic_order_in_frame_present_flag');
  reader.ue('num_slice_groups_minus1', 0);
  const listLengths = [0, 1].map(() => reader.ue('num_ref_idx_default_active_minus1', 31) + 1);
  const hasWeightsInP = reader.flag('weighted_pred_flag');
  const hasWeightsInB = reader.u(2, 'weighted_bipred_idc') === 1;
  const initialQp = 26 + reader.se('pic_init_qp_minus26');
  reader.se('pic_init_qs_minus26');
  const chromaQpOffset = reader.se('chroma_qp_index_offset');
  const hasDeblockingControl = reader.flag('deblocking_filter_control_present_flag');
  reader.flag('constrained_intra_pred_flag');
  if (reader.flag('redundant_pic_cnt_present_flag')) throw badHeader('allows redundant pictures');
  const set = {
    id,
    sequenceId,
    isCabac,
    ordersFields,
    listLengths,
    hasWeightsInP,
    hasWeightsInB,
    initialQp,
    hasDeblockingControl,
  };
  return { set, body: reader.since(bodyBit), chromaQpOffset };
}

export const readPictureSet = (pps: Buffer): PictureSet => readStart(new BitReader(toRbsp(pps), 1)).set;

/** An encoder's PPS, which has no scaling lists, as number `id` under another SPS. It overrides that one's lists. */
export function movePictureSet(pps: Buffer, id: number, sequence: SequenceSet): Buffer {
  const reader = new BitReader(toRbsp(pps), 1);
  const { body, chromaQpOffset } = readStart(reader);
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
      writer
        .flag('pic_scaling_list_present_flag', true)
        .se('delta_scale', FLAT_SCALE - 8)
        .se('delta_scale', -FLAT_SCALE);
    }
    writer.se('second_chroma_qp_index_offset', secondOffset);
  }
  return fromRbsp(writer.stop().toBuffer());
}

import { BitReader, BitWriter, fromRbsp, toRbsp } from '../bits.js';
import { writeMarking } from './marking.js';
import * as nal from './nal.js';
import type { ListStep, Slice } from './slice.js';

function writeStep(writer: BitWriter, step: ListStep): BitWriter {
  return typeof step === 'number'
    ? writer.ue('modification_of_pic_nums_idc', step < 0 ? 0 : 1).ue('abs_diff_pic_num_minus1', Math.abs(step) - 1)
    : writer.ue('modification_of_pic_nums_idc', 2).ue('long_term_pic_num', step.longTermIndex);
}

function writeHeader(slice: Slice): BitWriter {
  const { unit, sps, pps, idrId, lists } = slice;
  const writer = new BitWriter().u(3, 'nal_ref_idc', (unit[0] as number) >> 5);
  writer.u(5, 'nal_unit_type', idrId === undefined ? nal.SLICE : nal.IDR_SLICE);
  writer.ue('first_mb_in_slice', slice.firstMacroblock).ue('slice_type', slice.sliceType);
  writer.ue('pic_parameter_set_id', pps.id).u(sps.frameNumBits, 'frame_num', slice.frameNum);
  if (idrId !== undefined) writer.ue('idr_pic_id', idrId);
  writer.u(sps.orderBits, 'pic_order_cnt_lsb', slice.orderLsb);
  if (sps.orderBits > 0 && pps.ordersFields) writer.se('delta_pic_order_cnt_bottom', 0);
  if (lists.length === 2) writer.flag('direct_spatial_mv_pred_flag', slice.isDirectSpatial);
  if (lists.length > 0) writer.flag('num_ref_idx_active_override_flag', slice.overridesLengths);
  for (const { length } of slice.overridesLengths ? lists : []) writer.ue('num_ref_idx_active_minus1', length - 1);
  for (const { steps } of lists) {
    writer.flag('ref_pic_list_modification_flag', steps !== undefined);
    if (!steps) continue;
    for (const step of steps) writeStep(writer, step);
    writer.ue('modification_of_pic_nums_idc', 3);
  }
  writer.copy(slice.weights);
  if (nal.isReference(unit)) writeMarking(writer, slice.marking, idrId !== undefined);
  return writer.copy(slice.end);
}

/** Whether the header, as it now is, leaves the data where it was within a byte. */
export function keepsAlignment(slice: Slice): boolean {
  return (writeHeader(slice).bitCount - slice.end.toBit) % 8 === 0;
}

/**
 * The slice as a NAL unit, with its header as it now is. frame_num and the order count may pass their widths.
 * CAVLC data is shifted by bits, which only works if it has no I_PCM macroblock, unless `keepsAlignment` holds.
 */
export function writeSlice(slice: Slice): Buffer {
  const writer = writeHeader(slice);
  const bytes = toRbsp(slice.unit);
  const fromBit = slice.end.toBit;
  const nextByte = Math.ceil(fromBit / 8);
  if (!slice.pps.isCabac && (writer.bitCount - fromBit) % 8 !== 0) {
    writer.copy({ bytes, fromBit, toBit: Math.max(fromBit, new BitReader(bytes).stopBit) });
    return fromRbsp(writer.stop().toBuffer());
  }
  if (slice.pps.isCabac) writer.align(1);
  else writer.copy({ bytes, fromBit, toBit: 8 * nextByte });
  return fromRbsp(Buffer.concat([writer.toBuffer(), bytes.subarray(nextByte)]));
}

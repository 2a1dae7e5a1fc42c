import { BitReader, BitWriter, fromRbsp } from '../bits.js';
import { type Hrd, readScales, readTickSeconds, skipAppearance, type Timing } from '../vui.js';
import { readSequenceSet } from './sequence-set.js';

/** pic_struct 0, and a clock_timestamp_flag of 0. */
const FRAME = { bitCount: 5, value: 0 };

function readHrd(reader: BitReader): Omit<Hrd, 'tickSeconds'> {
  const count = reader.ue('cpb_cnt_minus1', 31) + 1;
  const rates = readScales(reader)(count);
  const initialDelayBits = reader.u(5, 'initial_cpb_removal_delay_length_minus1') + 1;
  const removalDelayBits = reader.u(5, 'cpb_removal_delay_length_minus1') + 1;
  const outputDelayBits = reader.u(5, 'dpb_output_delay_length_minus1') + 1;
  reader.u(5, 'time_offset_length');
  return { deliveries: rates.map((rate) => ({ ...rate, initialDelayBits })), removalDelayBits, outputDelayBits };
}

/** Reads the end of an SPS up to bitstream_restriction_flag (H.264, E.1.1). */
function readVui(reader: BitReader): Omit<Timing, 'sequenceId'> | undefined {
  if (!reader.flag('vui_parameters_present_flag')) return undefined;
  skipAppearance(reader);
  const hasClock = reader.flag('timing_info_present_flag');
  const tickSeconds = hasClock ? readTickSeconds(reader) : undefined;
  if (hasClock) reader.flag('fixed_frame_rate_flag');
  const hrds = ['nal', 'vcl'].flatMap((kind) =>
    reader.flag(`${kind}_hrd_parameters_present_flag`) ? [readHrd(reader)] : [],
  );
  const [first] = hrds;
  if (first) reader.flag('low_delay_hrd_flag');
  return {
    hrd: first && { ...first, tickSeconds, deliveries: hrds.flatMap(({ deliveries }) => deliveries) },
    frameStructure: reader.flag('pic_struct_present_flag') ? FRAME : undefined,
  };
}

export function readTiming(sps: Buffer): Timing {
  const { id, beforeVui } = readSequenceSet(sps);
  return { sequenceId: id, ...readVui(BitReader.after(beforeVui)) };
}

/**
 * A seam's own SPS, declaring room for `count` reference frames where it can. OpenH264 rebuilds its picture buffer when
 * that number changes, and loses the frames it has not yet shown. It cannot be done for 16, as with x264's `veryslow`.
 */
export function withReferenceRoom(sps: Buffer, count: number): Buffer {
  const { maxReferences, maxReferencesSpan: span, frameNumBits, beforeVui } = readSequenceSet(sps);
  // No two references may share a frame_num, nor one share the current picture's.
  if (count <= maxReferences || count >= 2 ** frameNumBits) return sps;
  const reader = BitReader.after(beforeVui);
  if (!readVui(reader) || !reader.flag('bitstream_restriction_flag')) return sps;
  reader.flag('motion_vectors_over_pic_boundaries_flag');
  reader.ue('max_bytes_per_pic_denom');
  reader.ue('max_bits_per_mb_denom');
  reader.ue('log2_max_mv_length_horizontal');
  reader.ue('log2_max_mv_length_vertical');
  reader.ue('max_num_reorder_frames');
  const writer = new BitWriter().copy({ ...span, fromBit: 0, toBit: span.fromBit });
  writer.ue('max_num_ref_frames', count).copy(reader.since(span.toBit));
  writer.ue('max_dec_frame_buffering', Math.max(count, reader.ue('max_dec_frame_buffering')));
  return fromRbsp(writer.stop().toBuffer());
}

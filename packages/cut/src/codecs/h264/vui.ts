import type { BitReader } from '../bits.js';
import { type Hrd, readScales, readTickSeconds, skipAppearance, type Timing } from '../vui.js';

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

/** Reads a VUI up to bitstream_restriction_flag (H.264, E.1.1). */
export function readVuiTiming(reader: BitReader): Omit<Timing, 'sequenceId'> {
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

/** Reads a VUI up to max_dec_frame_buffering. False if it has none. */
export function seekBuffering(reader: BitReader): boolean {
  readVuiTiming(reader);
  if (!reader.flag('bitstream_restriction_flag')) return false;
  reader.flag('motion_vectors_over_pic_boundaries_flag');
  reader.ue('max_bytes_per_pic_denom');
  reader.ue('max_bits_per_mb_denom');
  reader.ue('log2_max_mv_length_horizontal');
  reader.ue('log2_max_mv_length_vertical');
  reader.ue('max_num_reorder_frames');
  return true;
}

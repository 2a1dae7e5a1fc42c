import type { BitReader } from '../bits.js';
import { type Delivery, type Hrd, readScales, readTickSeconds, SIDES, skipAppearance, type Timing } from '../vui.js';

export interface Vui extends Omit<Timing, 'sequenceId'> {
  /** Why a seam's pictures cannot be given the messages that it demands. */
  readonly misfit?: string;
}

/** Reads one sub-layer's part of hrd_parameters() up to its rates. Returns how many there are. */
function readDeliveryCount(reader: BitReader): number {
  const isFixed = reader.flag('fixed_pic_rate_general_flag') || reader.flag('fixed_pic_rate_within_cvs_flag');
  if (isFixed) reader.ue('elemental_duration_in_tc_minus1');
  return !isFixed && reader.flag('low_delay_hrd_flag') ? 1 : reader.ue('cpb_cnt_minus1', 31) + 1;
}

/** Reads hrd_parameters() from bit_rate_scale on (E.2.2). `kindCount` is 2 if there is both a NAL and a VCL HRD. */
function readHrd(reader: BitReader, kindCount: number, subLayers: number): Omit<Hrd, 'tickSeconds'> {
  const readRates = readScales(reader);
  const initialDelayBits = reader.u(5, 'initial_cpb_removal_delay_length_minus1') + 1;
  const removalDelayBits = reader.u(5, 'au_cpb_removal_delay_length_minus1') + 1;
  const outputDelayBits = reader.u(5, 'dpb_output_delay_length_minus1') + 1;
  let deliveries: Delivery[] = [];
  // Those of the highest sub-layer are the whole stream's.
  for (let layer = 0; layer <= subLayers; layer++) {
    deliveries = readRates(kindCount * readDeliveryCount(reader)).map((rate) => ({ ...rate, initialDelayBits }));
  }
  return { deliveries, removalDelayBits, outputDelayBits };
}

/** Reads the end of an SPS up to the VUI's restrictions (ITU-T H.265, E.2.1). `scanType` is its pictures' source_scan_type. */
export function readVui(reader: BitReader, subLayers: number, scanType: number): Vui {
  if (!reader.flag('vui_parameters_present_flag')) return {};
  skipAppearance(reader);
  reader.flag('neutral_chroma_indication_flag');
  if (reader.flag('field_seq_flag')) return { misfit: 'its pictures are fields' };
  // pic_struct 0, source_scan_type, and a duplicate_flag of 0.
  const frameStructure = reader.flag('frame_field_info_present_flag')
    ? { bitCount: 7, value: 2 * scanType }
    : undefined;
  if (reader.flag('default_display_window_flag')) for (const side of SIDES) reader.ue(`def_disp_win_${side}_offset`);
  if (!reader.flag('vui_timing_info_present_flag')) return { frameStructure };
  const tickSeconds = readTickSeconds(reader);
  if (reader.flag('vui_poc_proportional_to_timing_flag')) reader.ue('vui_num_ticks_poc_diff_one_minus1');
  if (!reader.flag('vui_hrd_parameters_present_flag')) return { frameStructure };
  const kindCount = reader.u(1, 'nal_hrd_parameters_present_flag') + reader.u(1, 'vcl_hrd_parameters_present_flag');
  if (kindCount === 0) return { frameStructure };
  if (reader.flag('sub_pic_hrd_params_present_flag')) return { misfit: 'it times parts of pictures' };
  return { frameStructure, hrd: { ...readHrd(reader, kindCount, subLayers), tickSeconds } };
}

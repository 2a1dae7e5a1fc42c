import type { BitReader } from './bits.js';

const EXTENDED_SAR = 255;
/** In the order in which a window's offsets are stated. */
export const SIDES = ['left', 'right', 'top', 'bottom'];

/** One way to deliver the stream: at this rate, into a buffer of this size. */
export interface Delivery {
  readonly bitsPerSecond: number;
  readonly bufferBits: number;
  /** The width of initial_cpb_removal_delay, and of its offset. */
  readonly initialDelayBits: number;
}

/** The parameters of the hypothetical reference decoder (Annex C of both standards). */
export interface Hrd {
  /** Absent if the SPS leaves the clock to the container. */
  readonly tickSeconds: number | undefined;
  /** In the order of a buffering period message: those of the NAL HRD, then those of the VCL HRD. */
  readonly deliveries: readonly Delivery[];
  readonly removalDelayBits: number;
  readonly outputDelayBits: number;
}

/** What an SPS demands of the messages that come with each picture. */
export interface Timing {
  readonly sequenceId: number;
  /** With it, a picture states its delays, and a keyframe starts a buffering period. */
  readonly hrd?: Hrd;
  /** Present if a picture states whether it is a frame or fields: the bits by which it says "a frame". */
  readonly frameStructure?: { readonly bitCount: number; readonly value: number };
}

/** Reads the start of the VUI, which is the same in H.264 and HEVC: aspect, overscan, colour and chroma location. */
export function skipAppearance(reader: BitReader): void {
  if (reader.flag('aspect_ratio_info_present_flag') && reader.u(8, 'aspect_ratio_idc') === EXTENDED_SAR) {
    reader.u(32, 'sar_width and sar_height');
  }
  if (reader.flag('overscan_info_present_flag')) reader.flag('overscan_appropriate_flag');
  if (reader.flag('video_signal_type_present_flag')) {
    reader.u(4, 'video_format and video_full_range_flag');
    if (reader.flag('colour_description_present_flag')) reader.u(24, 'colour description');
  }
  if (reader.flag('chroma_loc_info_present_flag')) {
    reader.ue('chroma_sample_loc_type_top_field');
    reader.ue('chroma_sample_loc_type_bottom_field');
  }
}

export function readTickSeconds(reader: BitReader): number | undefined {
  const units = reader.u(32, 'num_units_in_tick');
  const scale = reader.u(32, 'time_scale');
  return units > 0 && scale > 0 ? units / scale : undefined;
}

/** Reads the two scales, and returns a way to read the rates and sizes that they apply to. */
export function readScales(reader: BitReader): (count: number) => Omit<Delivery, 'initialDelayBits'>[] {
  const rateUnit = 2 ** (6 + reader.u(4, 'bit_rate_scale'));
  const sizeUnit = 2 ** (4 + reader.u(4, 'cpb_size_scale'));
  return (length) =>
    Array.from({ length }, () => {
      const bitsPerSecond = (reader.ue('bit_rate_value_minus1') + 1) * rateUnit;
      const bufferBits = (reader.ue('cpb_size_value_minus1') + 1) * sizeUnit;
      reader.flag('cbr_flag');
      return { bitsPerSecond, bufferBits };
    });
}

import { BitReader, toRbsp } from '../bits.js';

// NAL unit types, from table 7-1 of ITU-T H.265.
const RADL_N = 6;
export const RASL_N = 8;
export const RASL_R = 9;
const BLA_W_LP = 16;
const BLA_N_LP = 18;
const IDR_W_RADL = 19;
const IDR_N_LP = 20;
export const CRA = 21;
export const VPS = 32;
export const SPS = 33;
export const PPS = 34;
export const DELIMITER = 35;
const END_OF_SEQUENCE = 36;
const END_OF_BITSTREAM = 37;
export const PREFIX_SEI = 39;
export const SUFFIX_SEI = 40;
export const DOLBY_VISION_RPU = 62;

export const HEADER_BYTES = 2;
const PROFILE_BITS = 88;
const LEVEL_BITS = 8;

export const nalType = (unit: Buffer): number => ((unit[0] ?? 0) >> 1) & 0x3f;
export const temporalId = (unit: Buffer): number => ((unit[1] ?? 0) & 7) - 1;
export const isSlice = (unit: Buffer): boolean => nalType(unit) < VPS;
export const isRandomAccess = (unit: Buffer): boolean => nalType(unit) >= BLA_W_LP && nalType(unit) <= CRA;
export const isIdr = (unit: Buffer): boolean => nalType(unit) === IDR_W_RADL || nalType(unit) === IDR_N_LP;
/** Pictures of a higher temporal id may still refer to it. */
export const isSubLayerNonReference = (unit: Buffer): boolean => nalType(unit) < BLA_W_LP && nalType(unit) % 2 === 0;
/** Whether the next pictures' order counts are read against this one's: prevTid0Pic in 8.3.1. */
export const isOrderBase = (slice: Buffer): boolean =>
  temporalId(slice) === 0 && !isSubLayerNonReference(slice) && (nalType(slice) < RADL_N || nalType(slice) > RASL_R);
export const isEnd = (unit: Buffer): boolean => [END_OF_SEQUENCE, END_OF_BITSTREAM].includes(nalType(unit));
export const highestTemporalId = (sps: Buffer): number => ((sps[HEADER_BYTES] ?? 0) >> 1) & 7;

const isBaseLayer = (unit: Buffer): boolean => ((unit[0] ?? 0) & 1) === 0 && (unit[1] ?? 0) >> 3 === 0;
export const isParameterSet = (unit: Buffer): boolean =>
  nalType(unit) >= VPS && nalType(unit) <= PPS && isBaseLayer(unit);
/** Whether the unit adds to the base picture: a second view, transparency, or Dolby Vision. */
export const isEnhancement = (unit: Buffer): boolean => !isBaseLayer(unit) || nalType(unit) >= DOLBY_VISION_RPU;

/** The end of profile_tier_level. */
export function skipSubLayers(reader: BitReader, subLayers: number): void {
  let bits = subLayers > 0 ? 2 * (8 - subLayers) : 0;
  for (let i = 0; i < subLayers; i++) {
    if (reader.flag('sub_layer_profile_present_flag')) bits += PROFILE_BITS;
    if (reader.flag('sub_layer_level_present_flag')) bits += LEVEL_BITS;
  }
  reader.u(bits, 'sub_layer_level_idc');
}

export function parameterSetId(unit: Buffer): number {
  const reader = new BitReader(toRbsp(unit), HEADER_BYTES);
  if (nalType(unit) === VPS) return reader.u(4, 'vps_video_parameter_set_id');
  if (nalType(unit) === SPS) {
    // Before the id stand the profile and level of the stream, then of each sub-layer that has its own.
    reader.position += 8 + PROFILE_BITS + LEVEL_BITS;
    skipSubLayers(reader, highestTemporalId(unit));
  }
  return reader.ue('the id of a parameter set');
}

/**
 * Makes a slice of a random-access picture fit to follow any other stream. A CRA becomes a BLA with no leading
 * pictures, and `no_output_of_prior_pics_flag` is cleared so that the frames before it are still shown.
 */
export function asSplicePoint(unit: Buffer): Buffer {
  if (!isRandomAccess(unit)) return unit;
  const copy = Buffer.from(unit);
  if (nalType(unit) === CRA) copy[0] = ((unit[0] ?? 0) & 0x81) | (BLA_N_LP << 1);
  copy[HEADER_BYTES] = (unit[HEADER_BYTES] ?? 0) & ~0x40;
  return copy;
}

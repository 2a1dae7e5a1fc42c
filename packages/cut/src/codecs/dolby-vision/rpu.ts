// An RPU is a frame's Dolby Vision metadata: a header, a mapping from the base picture, display data and a checksum.
import { BitReader, type BitSpan, BitWriter, badHeader, fromRbsp, toRbsp } from '../bits.js';

/** The NAL unit's header and rpu_nal_prefix, which the checksum leaves out. */
const PREFIX_BYTES = 3;
const CHECKSUM_BITS = 32;
const MAX_MAPPING_ID = 15;
const COMPONENT_COUNT = 3;
const MMR_TERMS = 7;
/** The two ids and scene_refresh_flag are followed by this much about colour and the mastering display. */
const DISPLAY_COLOUR_BITS = 509;

export interface RpuHeader {
  readonly rbsp: Buffer;
  /** The base picture can be shown without it, and no enhancement layer adds to it. */
  readonly isOptional: boolean;
  /** Its display data leaves out what an earlier RPU said. */
  readonly isCompressed: boolean;
  readonly hasDisplayData: boolean;
  /** It has no mapping, but names that of an earlier RPU. */
  readonly usesPrevious: boolean;
  readonly mappingId: number;
  /** Where use_prev_vdr_rpu_flag stands. */
  readonly flagBit: number;
  readonly baseDepth: number;
  /** Absent if coefficients are floats. */
  readonly fractionBits: number | undefined;
}

export function readRpuHeader(unit: Buffer): RpuHeader {
  const rbsp = toRbsp(unit);
  const reader = new BitReader(rbsp, PREFIX_BYTES);
  const type = reader.u(6, 'rpu_type');
  const format = reader.u(11, 'rpu_format');
  const profile = reader.u(4, 'vdr_rpu_profile');
  reader.u(4, 'vdr_rpu_level');
  if (type !== 2 || format & 0x700 || !reader.flag('vdr_seq_info_present_flag')) throw badHeader('is an unknown RPU');
  reader.flag('chroma_resampling_explicit_filter_flag');
  const fractionBits = reader.u(2, 'coefficient_data_type') === 0 ? reader.ue('coefficient_log2_denom', 32) : undefined;
  reader.u(2, 'vdr_rpu_normalized_idc');
  reader.flag('bl_video_full_range_flag');
  const baseDepth = 8 + reader.ue('bl_bit_depth_minus8', 8);
  reader.ue('el_bit_depth_minus8');
  reader.ue('vdr_bit_depth_minus8');
  reader.flag('spatial_resampling_filter_flag');
  const isCompressed = reader.u(3, 'dm_compression') !== 0;
  reader.flag('el_spatial_resampling_filter_flag');
  const isOptional = reader.flag('disable_residual_flag') && profile === 1;
  const hasDisplayData = reader.flag('vdr_dm_metadata_present_flag');
  const flagBit = reader.position;
  const usesPrevious = reader.flag('use_prev_vdr_rpu_flag');
  const mappingId = reader.ue('vdr_rpu_id', MAX_MAPPING_ID);
  return { rbsp, isOptional, isCompressed, hasDisplayData, usesPrevious, mappingId, flagBit, baseDepth, fractionBits };
}

/** Reads up to the coefficients of one piece of a curve, and tells how many there are. */
function readPiece(reader: BitReader): number {
  const isPolynomial = reader.ue('mapping_idc', 1) === 0;
  if (!isPolynomial) return 1 + MMR_TERMS * (reader.u(2, 'mmr_order_minus1') + 1);
  const order = reader.ue('poly_order_minus1', 1) + 1;
  if (order === 1 && reader.flag('linear_interp_flag')) throw badHeader('is an RPU that interpolates');
  return order + 1;
}

/** From use_prev_vdr_rpu_flag to the end of the mapping, in an RPU that has one and no enhancement layer. */
function readMapping({ rbsp, flagBit, baseDepth, fractionBits }: RpuHeader): BitSpan {
  const reader = new BitReader(rbsp);
  reader.position = flagBit + 1;
  for (const name of ['vdr_rpu_id', 'mapping_color_space', 'mapping_chroma_format_idc']) reader.ue(name);
  let pieceCount = 0;
  for (let component = 0; component < COMPONENT_COUNT; component++) {
    const pivotCount = reader.ue('num_pivots_minus2', 7) + 2;
    reader.u(pivotCount * baseDepth, 'pred_pivot_value');
    pieceCount += pivotCount - 1;
  }
  reader.ue('num_x_partitions_minus1');
  reader.ue('num_y_partitions_minus1');
  for (let piece = 0; piece < pieceCount; piece++) {
    for (let left = readPiece(reader); left > 0; left--) {
      if (fractionBits !== undefined) reader.se('coef_int');
      reader.u(fractionBits ?? 32, 'coef');
    }
  }
  return reader.since(flagBit);
}

/** Field by field, because the blocks in it start on a whole byte wherever it stands. */
function copyDisplayData(reader: BitReader, writer: BitWriter, { isCompressed }: RpuHeader): void {
  let fromBit = reader.position;
  for (const name of ['affected_dm_metadata_id', 'current_dm_metadata_id', 'scene_refresh_flag']) reader.ue(name);
  if (!isCompressed) reader.u(DISPLAY_COLOUR_BITS, 'the colour data');
  // A second list of blocks may follow the first.
  do {
    const blockCount = reader.ue('num_ext_blocks');
    writer.copy(reader.since(fromBit)).align(0);
    reader.u(-reader.position & 7, 'dm_alignment_zero_bit');
    fromBit = reader.position;
    for (let block = 0; block < blockCount; block++) reader.u(8 + 8 * reader.ue('ext_block_length'), 'an ext_block');
  } while (reader.stopBit - reader.position > CHECKSUM_BITS + 8);
  writer.copy(reader.since(fromBit));
}

function crc32Mpeg(bytes: Buffer): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  }
  return crc >>> 0;
}

/** The NAL unit of an RPU that `usesPrevious`, with the mapping of `earlier` written out in it. */
export function withMappingOf(earlier: RpuHeader, rpu: RpuHeader): Buffer {
  const reader = new BitReader(rpu.rbsp);
  reader.position = rpu.flagBit;
  const writer = new BitWriter().copy(reader.since(0)).copy(readMapping(earlier));
  reader.flag('use_prev_vdr_rpu_flag');
  reader.ue('prev_vdr_rpu_id');
  if (rpu.hasDisplayData) copyDisplayData(reader, writer, rpu);
  const checksum = crc32Mpeg(writer.align(0).toBuffer().subarray(PREFIX_BYTES));
  return fromRbsp(writer.u(CHECKSUM_BITS, 'rpu_data_crc32', checksum).stop().toBuffer());
}

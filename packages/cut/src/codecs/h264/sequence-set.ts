import { golombBits, HeaderReader, toHeaderBytes } from './header-bits.js';

/** The fields of an SPS that splicing depends on (H.264, 7.3.2.1.1). */
export interface SequenceSet {
  readonly hasChroma: boolean;
  readonly frameNumBits: number;
  /** The width of pic_order_cnt_lsb, or 0 if slices do not state their order. */
  readonly orderBits: number;
  readonly maxReferences: number;
  readonly hasOnlyFrames: boolean;
  /** Pictures are progressive frames of joint colour planes, with no gaps in their numbers. */
  readonly isPlain: boolean;
}

const PROFILES_WITH_FORMAT = new Set([44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244]);
const EXPLICIT_ASPECT = 255;

function skipScalingList(reader: HeaderReader, size: number): void {
  for (let i = 0, scale = 8; i < size && scale !== 0; i++) {
    const code = reader.golomb();
    scale = (scale + (code % 2 ? (code + 1) / 2 : -code / 2)) & 255;
  }
}

/** Reads up to frame_mbs_only_flag, and returns the bits before max_num_ref_frames too. */
function readStart(reader: HeaderReader): SequenceSet & { bitsBefore: string } {
  const profile = reader.bits(16) & 255;
  reader.bits(16); // constraints and level
  reader.skip(1); // seq_parameter_set_id
  let chromaFormat = 1;
  let hasSeparatePlanes = false;
  if (PROFILES_WITH_FORMAT.has(profile)) {
    chromaFormat = reader.golomb();
    hasSeparatePlanes = chromaFormat === 3 && reader.bits(1) === 1;
    reader.skip(2); // bit depths
    reader.bits(1); // qpprime_y_zero_transform_bypass_flag
    const listCount = reader.bits(1) * (chromaFormat === 3 ? 12 : 8);
    for (let i = 0; i < listCount; i++) if (reader.bits(1)) skipScalingList(reader, i < 6 ? 16 : 64);
  }
  const frameNumBits = reader.golomb() + 4;
  const orderType = reader.golomb();
  const orderBits = orderType === 0 ? reader.golomb() + 4 : 0;
  if (orderType === 1) {
    reader.bits(1);
    reader.skip(2);
    reader.skip(reader.golomb());
  }
  const bitsBefore = reader.take();
  const maxReferences = reader.golomb();
  reader.take();
  const allowsGaps = reader.bits(1) === 1;
  reader.skip(2); // size
  const hasOnlyFrames = reader.bits(1) === 1;
  const isPlain = hasOnlyFrames && !allowsGaps && !hasSeparatePlanes;
  return { hasChroma: chromaFormat !== 0, frameNumBits, orderBits, maxReferences, isPlain, bitsBefore, hasOnlyFrames };
}

export const readSequenceSet = (sps: Buffer): SequenceSet => readStart(new HeaderReader(sps, 0));

/** Reads the VUI up to max_dec_frame_buffering (E.1.1). False if it has none, or has HRD parameters. */
function seekBuffering(reader: HeaderReader): boolean {
  if (reader.bits(1) && reader.bits(8) === EXPLICIT_ASPECT) reader.bits(32);
  if (reader.bits(1)) reader.bits(1); // overscan
  if (reader.bits(1) && reader.bits(5) & 1) reader.bits(24); // video signal type, colour description
  if (reader.bits(1)) reader.skip(2); // chroma location
  if (reader.bits(1)) for (const count of [32, 32, 1]) reader.bits(count); // timing
  if (reader.bits(2) !== 0) return false;
  reader.bits(1); // pic_struct_present_flag
  if (!reader.bits(1)) return false;
  reader.bits(1);
  reader.skip(5);
  return true;
}

/**
 * A seam's SPS, declaring room for `count` reference frames where it can. OpenH264 rebuilds its picture buffer when
 * that number changes, and loses the frames it has not yet shown.
 */
export function withReferenceRoom(sps: Buffer, count: number): Buffer {
  const reader = new HeaderReader(sps, 0);
  const { maxReferences, frameNumBits, bitsBefore, hasOnlyFrames } = readStart(reader);
  // No two references may share a frame_num, nor one share the current picture's.
  if (count <= maxReferences || count > 16 || count >= 2 ** frameNumBits) return sps;
  reader.bits(hasOnlyFrames ? 1 : 2);
  if (reader.bits(1)) reader.skip(4); // cropping
  if (!reader.bits(1) || !seekBuffering(reader)) return sps;
  const between = reader.take();
  const bits = `${bitsBefore}${golombBits(count)}${between}${golombBits(Math.max(count, reader.golomb()))}1`;
  return toHeaderBytes(bits.padEnd(Math.ceil(bits.length / 8) * 8, '0'));
}

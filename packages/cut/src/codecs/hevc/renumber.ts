import { mismatch } from '../../error.js';
import { editBits } from '../edit-bits.js';
import * as nal from './nal.js';

// In Exp-Golomb code 15 is exactly one byte longer than 0, so all that follows it stays aligned.
const GOLOMB_0 = '1';
const GOLOMB_15 = '000010000';
/** An SPS of one sub-layer: its VPS's id, 4 bits, then the profile and level, before its own id. */
const SPS_ID_BIT = 104;

function withIdAt(bits: string, at: number): string {
  if (bits[at] !== GOLOMB_0) throw mismatch('a seam came back with unexpected parameter sets');
  return bits.slice(0, at) + GOLOMB_15 + bits.slice(at + 1);
}

/**
 * Moves an encoder's unit from parameter sets 0 to 15, which x265 has no option for. Under the source's ids, a seam's sets
 * would be overwritten by whatever puts the header's sets before each keyframe, as ffmpeg does on the way to MPEG-TS.
 */
export function renumber(unit: Buffer): Buffer {
  const type = nal.nalType(unit);
  if (nal.isSlice(unit))
    return editBits(unit, nal.HEADER_BYTES, (bits) => withIdAt(bits, nal.isRandomAccess(unit) ? 2 : 1));
  if (type === nal.VPS) return editBits(unit, nal.HEADER_BYTES, (bits) => `1111${bits.slice(4)}`);
  if (type === nal.SPS) return editBits(unit, nal.HEADER_BYTES, (bits) => `1111${withIdAt(bits, SPS_ID_BIT).slice(4)}`);
  if (type === nal.PPS) return editBits(unit, nal.HEADER_BYTES, (bits) => withIdAt(withIdAt(bits, 1), 0));
  return unit;
}

import { mismatch } from '../../error.js';
import { fromRbsp, toRbsp } from '../bits.js';
import * as nal from './nal.js';

// In Exp-Golomb code 15 is exactly one byte longer than 0, so all that follows it stays aligned.
const GOLOMB_0 = '1';
const GOLOMB_15 = '000010000';
/** An SPS of one sub-layer: its VPS's id, 4 bits, then the profile and level, before its own id. */
const SPS_ID_BIT = 104;
/** Enough for the fields that are edited, which all stand near the start of a unit. */
const EDITED_BYTES = 24;

/** Applies `edit` to the first bits of a NAL unit's payload, spelt in ones and zeros. It may add whole bytes only. */
function editBits(unit: Buffer, edit: (bits: string) => string): Buffer {
  // Emulation prevention starts afresh after a byte above 3, so the rest needs no new escapes.
  let end = nal.HEADER_BYTES + EDITED_BYTES;
  while (end < unit.length && (unit[end - 1] ?? 0) <= 3) end++;
  const bytes = [...toRbsp(unit.subarray(nal.HEADER_BYTES, end))];
  const bits = edit(bytes.map((byte) => byte.toString(2).padStart(8, '0')).join(''));
  const edited = Buffer.from((bits.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte, 2)));
  return Buffer.concat([unit.subarray(0, nal.HEADER_BYTES), fromRbsp(edited), unit.subarray(end)]);
}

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
  if (nal.isSlice(unit)) return editBits(unit, (bits) => withIdAt(bits, nal.isRandomAccess(unit) ? 2 : 1));
  if (type === nal.VPS) return editBits(unit, (bits) => `1111${bits.slice(4)}`);
  if (type === nal.SPS) return editBits(unit, (bits) => `1111${withIdAt(bits, SPS_ID_BIT).slice(4)}`);
  if (type === nal.PPS) return editBits(unit, (bits) => withIdAt(withIdAt(bits, 1), 0));
  return unit;
}

import { fromRbsp, toRbsp } from './bits.js';

/** Enough for the fields that are edited, which all stand near the start of a unit. */
const EDITED_BYTES = 24;

/** Applies `edit` to the first bits of a NAL unit's payload, spelt in ones and zeros. It may add whole bytes only. */
export function editBits(unit: Buffer, headerBytes: number, edit: (bits: string) => string): Buffer {
  // Emulation prevention starts afresh after a byte above 3, so the rest needs no new escapes.
  let end = headerBytes + EDITED_BYTES;
  while (end < unit.length && (unit[end - 1] ?? 0) <= 3) end++;
  const bits = edit(
    [...toRbsp(unit.subarray(headerBytes, end))].map((byte) => byte.toString(2).padStart(8, '0')).join(''),
  );
  const edited = Buffer.from((bits.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte, 2)));
  return Buffer.concat([unit.subarray(0, headerBytes), fromRbsp(edited), unit.subarray(end)]);
}

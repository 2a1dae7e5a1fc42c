/** Enough for the fields that are edited, which all stand near the start of a unit. */
const EDITED_BYTES = 24;

/** Applies `edit` to the first bits of a NAL unit's payload, spelt in ones and zeros. It may add whole bytes only. */
export function editBits(unit: Buffer, headerBytes: number, edit: (bits: string) => string): Buffer {
  // Emulation prevention starts afresh after a byte above 3, so the rest needs no new escapes.
  let end = headerBytes + EDITED_BYTES;
  while (end < unit.length && (unit[end - 1] ?? 0) <= 3) end++;
  const plain = unit.toString('latin1', headerBytes, end).replaceAll('\0\0\x03', '\0\0');
  const bits = edit([...plain].map((byte) => byte.charCodeAt(0).toString(2).padStart(8, '0')).join(''));
  const escaped: number[] = [];
  for (let at = 0; at < bits.length; at += 8) {
    const byte = Number.parseInt(bits.slice(at, at + 8), 2);
    if (byte <= 3 && escaped.at(-1) === 0 && escaped.at(-2) === 0) escaped.push(3);
    escaped.push(byte);
  }
  return Buffer.concat([unit.subarray(0, headerBytes), Buffer.from(escaped), unit.subarray(end)]);
}

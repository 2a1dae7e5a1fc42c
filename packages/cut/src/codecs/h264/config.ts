import type { NalConfig } from '../nal-framing.js';
import { lengthPrefixed, readWithLength, withLength } from '../nal-framing.js';
import { nalType, PPS, SPS } from './nal.js';

/** Reads an avcC record (ISO/IEC 14496-15). */
export function readAvcC(record: Buffer): NalConfig {
  const parameterSets: Buffer[] = [];
  let offset = 5;
  for (const countMask of [0x1f, 0xff]) {
    for (let count = (record[offset++] ?? 0) & countMask; count > 0; count--) {
      const unit = readWithLength(record, offset, 2);
      parameterSets.push(unit);
      offset += 2 + unit.length;
    }
  }
  const list = (sets: readonly Buffer[], type: number, reservedBits: number): Buffer[] => {
    const units = sets.filter((unit) => nalType(unit) === type);
    return [Buffer.of(reservedBits | units.length), ...units.flatMap((unit) => withLength(unit, 2))];
  };
  return {
    framing: lengthPrefixed(((record[4] ?? 0) & 3) + 1),
    parameterSets,
    withSets: (sets) =>
      Buffer.concat([record.subarray(0, 5), ...list(sets, SPS, 0xe0), ...list(sets, PPS, 0), record.subarray(offset)]),
  };
}

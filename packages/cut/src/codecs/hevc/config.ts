import type { NalConfig } from '../nal-config.js';
import { lengthPrefixed, readWithLength, withLength } from '../nal-framing.js';
import { nalType, PPS } from './nal.js';

const FIXED_BYTES = 22;
const ARRAY_COMPLETENESS = 0x80;

/** Reads an hvcC record (ISO/IEC 14496-15). `isComplete`: those written from it promise that packets hold no set. */
export function readHvcC(record: Buffer, isComplete: boolean): NalConfig {
  const parameterSets: Buffer[] = [];
  let offset = FIXED_BYTES + 1;
  for (let arrays = record[FIXED_BYTES] ?? 0; arrays > 0; arrays--) {
    let count = (record[offset + 1] ?? 0) * 256 + (record[offset + 2] ?? 0);
    for (offset += 3; count > 0; count--) {
      const unit = readWithLength(record, offset, 2);
      parameterSets.push(unit);
      offset += 2 + unit.length;
    }
  }
  return {
    framing: lengthPrefixed(((record[FIXED_BYTES - 1] ?? 0) & 3) + 1),
    parameterSets,
    withSets(sets) {
      const types = [...new Set(sets.map(nalType))];
      const arrays = types.flatMap((type) => {
        const units = sets.filter((unit) => nalType(unit) === type);
        const promise = isComplete && type <= PPS ? ARRAY_COMPLETENESS : 0;
        return [
          Buffer.of(promise | type, units.length >> 8, units.length),
          ...units.flatMap((unit) => withLength(unit, 2)),
        ];
      });
      return Buffer.concat([record.subarray(0, FIXED_BYTES), Buffer.of(types.length), ...arrays]);
    },
  };
}

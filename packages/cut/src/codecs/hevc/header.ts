import type { Packet, VideoStream } from '@hushcut/nut';
import { unlessBad } from '../bits.js';
import { lengthPrefixed, type NalConfig, readNalConfig, readWithLength, withLength } from '../nal-framing.js';
import { setsOfType, soleSequenceSet } from '../parameter-sets.js';
import * as nal from './nal.js';
import { type HevcCodingTools, readSequenceSet } from './sequence-set.js';

const FIXED_BYTES = 22;
const ARRAY_COMPLETENESS = 0x80;

/** Reads an hvcC record (ISO/IEC 14496-15). */
function readHvcC(record: Buffer, isComplete: boolean): NalConfig {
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
      const types = [...new Set(sets.map(nal.nalType))];
      const arrays = types.flatMap((type) => {
        const units = sets.filter((unit) => nal.nalType(unit) === type);
        const promise = isComplete && type <= nal.PPS ? ARRAY_COMPLETENESS : 0;
        const head = Buffer.of(promise | type, units.length >> 8, units.length);
        return [head, ...units.flatMap((unit) => withLength(unit, 2))];
      });
      return Buffer.concat([record.subarray(0, FIXED_BYTES), Buffer.of(types.length), ...arrays]);
    },
  };
}

/** `isComplete`: the header that it writes promises that no parameter set comes in a packet. */
export function readHeader({ extradata }: VideoStream, isComplete = false): NalConfig {
  return readNalConfig(extradata, (record) => readHvcC(record, isComplete));
}

/** ffmpeg leaves a zero of the next start code on a set, where it makes a header from Annex B. */
const withoutPadding = (unit: Buffer): Buffer => unit.subarray(0, unit.findLastIndex(Boolean) + 1);

export function declaresAll({ parameterSets }: NalConfig, units: readonly Buffer[]): boolean {
  const isDeclared = (unit: Buffer): boolean => parameterSets.some((known) => withoutPadding(known).equals(unit));
  return units.filter(nal.isParameterSet).map(withoutPadding).every(isDeclared);
}

/** What an encoder must be told for its slices to decode under this stream's SPS. Undefined if that cannot be read. */
export function hevcCodingTools(stream: VideoStream): HevcCodingTools | undefined {
  return unlessBad(() => readSequenceSet(soleSequenceSet(nal, readHeader(stream).parameterSets)).tools);
}

/** Whether the stream's header holds a VPS and a PPS, and every parameter set that comes in this packet. */
export function hevcHeaderSuffices(stream: VideoStream, { data }: Packet): boolean {
  const suffices = (config: NalConfig): boolean =>
    [nal.VPS, nal.PPS].every((type) => setsOfType(nal, config.parameterSets, type).length > 0) &&
    declaresAll(config, config.framing.split(data));
  return unlessBad(() => suffices(readHeader(stream))) ?? false;
}

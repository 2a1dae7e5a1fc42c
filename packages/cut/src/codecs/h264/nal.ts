import { BitReader, toRbsp } from '../bits.js';
import { RECOVERY_POINT, readSei, takeMessages } from '../sei.js';

export const SLICE = 1;
export const IDR_SLICE = 5;
export const SEI = 6;
export const SPS = 7;
export const PPS = 8;
export const DELIMITER = 9;

export const HEADER_BYTES = 1;
const USER_DATA_UNREGISTERED = 5;
const MARKING_REPETITION = 7;

export const nalType = (unit: Buffer): number => (unit[0] ?? 0) & 0x1f;
export const isSlice = (unit: Buffer): boolean => nalType(unit) >= SLICE && nalType(unit) <= IDR_SLICE;
export const isIdr = (unit: Buffer): boolean => nalType(unit) === IDR_SLICE;
export const isSei = (unit: Buffer): boolean => nalType(unit) === SEI;
export const isReference = (unit: Buffer): boolean => ((unit[0] ?? 0) & 0x60) !== 0;
export const isParameterSet = (unit: Buffer): boolean => nalType(unit) === SPS || nalType(unit) === PPS;
/** Whether this is the SEI in which an encoder signs its name and settings. */
export const isEncoderSignature = (unit: Buffer): boolean => isSei(unit) && unit[1] === USER_DATA_UNREGISTERED;

/** The units without the message that repeats an earlier picture's number and reference marking. */
export const withoutRepeatedMarking = (units: readonly Buffer[]): Buffer[] =>
  takeMessages(units, isSei, HEADER_BYTES, [MARKING_REPETITION]).left;

export function parameterSetId(unit: Buffer): number {
  // In an SPS, the profile and level come first.
  return new BitReader(toRbsp(unit), nalType(unit) === SPS ? 4 : 1).ue('parameter_set_id');
}

/** Whether this is an SEI that promises that decoding is exact from this very picture on. */
export function isInstantRecovery(unit: Buffer): boolean {
  for (const { type, payload } of isSei(unit) ? readSei(unit, HEADER_BYTES) : []) {
    if (type !== RECOVERY_POINT) continue;
    const reader = new BitReader(payload);
    return reader.ue('recovery_frame_cnt') === 0 && reader.flag('exact_match_flag');
  }
  return false;
}

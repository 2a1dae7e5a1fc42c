import { NalBitReader } from '../bit-reader.js';

export const SLICE = 1;
export const IDR_SLICE = 5;
export const SEI = 6;
export const SPS = 7;
export const PPS = 8;
export const DELIMITER = 9;

const RECOVERY_POINT = 6;
const USER_DATA_UNREGISTERED = 5;
const MARKING_REPETITION = 7;

export function nalType(unit: Buffer): number {
  return (unit[0] ?? 0) & 0x1f;
}

export function isSlice(unit: Buffer): boolean {
  return nalType(unit) >= SLICE && nalType(unit) <= IDR_SLICE;
}

/** Whether this is the SEI that repeats an earlier picture's number and reference marking. */
export function repeatsMarking(unit: Buffer): boolean {
  return nalType(unit) === SEI && unit[1] === MARKING_REPETITION;
}

export function isReference(unit: Buffer): boolean {
  return ((unit[0] ?? 0) & 0x60) !== 0;
}

export function parameterSetId(unit: Buffer): number {
  // In an SPS, the profile and level come first.
  return new NalBitReader(unit, nalType(unit) === SPS ? 4 : 1).golomb();
}

/** Whether this is the SEI in which an encoder signs its name and settings. */
export function isEncoderSignature(unit: Buffer): boolean {
  return nalType(unit) === SEI && unit[1] === USER_DATA_UNREGISTERED;
}

/** Whether this SEI promises that decoding is exact from this very picture on. */
export function isInstantRecovery(sei: Buffer): boolean {
  const reader = new NalBitReader(sei, 1);
  const readSum = (): number => {
    for (let sum = 0; ; sum += 255) {
      const byte = reader.bits(8);
      if (byte < 255) return sum + byte;
    }
  };
  while (reader.hasMore) {
    const type = readSum();
    const size = readSum();
    if (type === RECOVERY_POINT) return reader.golomb() === 0 && reader.bits(1) === 1;
    for (let i = 0; i < size && reader.hasMore; i++) reader.bits(8);
  }
  return false;
}

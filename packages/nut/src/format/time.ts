import type { Rational } from '../types.js';

function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** Converts ticks between time bases exactly, rounding down. */
export function convertTicks(ticks: bigint, from: Rational, to: Rational): bigint {
  if (from === to) return ticks;
  return floorDivide(ticks * BigInt(from.num) * BigInt(to.den), BigInt(from.den) * BigInt(to.num));
}

/** Joins ticks and the position of their time base into one number, as syncpoints and the index store them. */
export function packTimestamp(ticks: number, timeBaseId: number, timeBaseCount: number): bigint {
  return BigInt(ticks) * BigInt(timeBaseCount) + BigInt(timeBaseId);
}

export function unpackTimestamp(packed: bigint, timeBases: readonly Rational[]): { ticks: bigint; timeBase: Rational } {
  // With `-avoid_negative_ts disabled`, ffmpeg stores a negative dts in two's complement.
  const signed = BigInt.asIntN(64, packed);
  const count = BigInt(timeBases.length);
  const ticks = floorDivide(signed, count);
  return { ticks, timeBase: timeBases[Number(signed - ticks * count)] as Rational };
}

export function lowestTerms({ num, den }: Rational): Rational {
  let [divisor, rest] = [num, den];
  while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  return { num: num / divisor, den: den / divisor };
}

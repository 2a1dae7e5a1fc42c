import type { Fraction } from './media.js';

/** Fifty times closer than 30 is to 29.97. */
const TOLERANCE = 2e-5;

export const perSecond = ({ num, den }: Fraction): number => num / den;

/** The frames that timecode counts in a second: 30 at 29.97 fps. */
export const nominalRate = (rate: Fraction): number => Math.max(1, Math.round(perSecond(rate)));

export const isNtsc = (rate: Fraction): boolean => rate.den === 1001;

/** The whole or NTSC rate that this one stands for, if any: 2997/100 is 30000/1001. */
export function standardRate(rate: Fraction): Fraction | undefined {
  const whole = nominalRate(rate);
  return [
    { num: whole, den: 1 },
    { num: whole * 1000, den: 1001 },
  ].find((standard) => Math.abs(perSecond(standard) / perSecond(rate) - 1) < TOLERANCE);
}

export const statedRate = (rate: Fraction): Fraction => standardRate(rate) ?? rate;

/** For messages: `29.97 fps`. */
export const nameRate = (rate: Fraction): string => `${Number(perSecond(rate).toFixed(3))} fps`;

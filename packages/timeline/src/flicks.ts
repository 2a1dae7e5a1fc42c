/**
 * Ticks per second of hushcut's clock. A whole number of flicks fits in a frame at every common frame rate (NTSC
 * included) and in a sample at every common sample rate, and a JavaScript number counts 147 days of them exactly.
 */
export const FLICKS_PER_SECOND = 705_600_000;

/** The whole number of flicks nearest to `seconds`. */
export function toFlicks(seconds: number): number {
  return Math.round(seconds * FLICKS_PER_SECOND);
}

/** Seconds for people to read, rounded to the microsecond. */
export function toSeconds(flicks: number): number {
  return Math.round((flicks / FLICKS_PER_SECOND) * 1e6) / 1e6;
}

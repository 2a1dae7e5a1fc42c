const NUMBER = /^(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?:x|kbits\/s)?$/;
const CLOCK = /^(-?)(\d+):(\d\d):(\d\d(?:\.\d+)?)$/;

/** A finite number, with or without ffmpeg's unit; undefined for `N/A` and all else. */
export function parseNumber(text: string): number | undefined {
  const value = Number(NUMBER.exec(text)?.[1]);
  // Adding zero turns ffmpeg's "-0.0" into 0.
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** Microseconds as seconds. */
export function parseMicroseconds(text: string): number | undefined {
  const microseconds = parseNumber(text);
  return microseconds === undefined ? undefined : realTime(microseconds / 1e6);
}

/** `[-]HH:MM:SS.ffffff` as seconds. */
export function parseClock(text: string): number | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4]);
  return realTime(match[1] ? 0 - seconds : seconds);
}

/**
 * Before the first packet, some versions print their "no timestamp" value, about -2^63 µs, in place of `N/A`.
 * On a status line it can have overflowed, to -577014:32:22.77.
 */
function realTime(seconds: number): number | undefined {
  return seconds > -1e9 && seconds * 1e6 <= Number.MAX_SAFE_INTEGER ? seconds : undefined;
}

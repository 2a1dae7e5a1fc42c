import type { ProgressUpdate } from './update.js';

const NUMBER = /^(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?:x|kbits\/s)?$/;
const CLOCK = /^(-?)(\d+):(\d\d):(\d\d(?:\.\d+)?)$/;

/** A finite number, with or without ffmpeg's unit; undefined for `N/A` and all else. */
export function parseNumber(text: string): number | undefined {
  const value = Number(NUMBER.exec(text)?.[1]);
  // Adding zero turns ffmpeg's "-0.0" into 0.
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** Microseconds as seconds. */
function parseMicroseconds(text: string): number | undefined {
  const microseconds = parseNumber(text);
  return microseconds === undefined ? undefined : realTime(microseconds / 1e6);
}

/** `[-]HH:MM:SS.ffffff` as seconds. */
function parseClock(text: string): number | undefined {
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

/** Both units stand for 1,024 bytes. */
function parseSize(text: string): number | undefined {
  const [, kibibytes] = /^(\d{1,12})(?:kB|KiB)$/.exec(text) ?? [];
  return kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
}

export type NumberFields = Omit<ProgressUpdate, 'state' | 'streams' | 'quantizers'>;

/** By a key of a report or a status line: the field that it fills, and how its text is read. */
const FIELDS = new Map<string, [keyof NumberFields, typeof parseNumber]>([
  ['frame', ['frame', parseNumber]],
  ['fps', ['framesPerSecond', parseNumber]],
  ['bitrate', ['bitrateKbps', parseNumber]],
  ['total_size', ['totalSizeBytes', parseNumber]],
  ['out_time_us', ['outTimeSeconds', parseMicroseconds]],
  // Microseconds despite its name, in every version.
  ['out_time_ms', ['outTimeSeconds', parseMicroseconds]],
  ['out_time', ['outTimeSeconds', parseClock]],
  ['dup_frames', ['duplicatedFrames', parseNumber]],
  ['drop_frames', ['droppedFrames', parseNumber]],
  ['speed', ['speed', parseNumber]],
  ['size', ['totalSizeBytes', parseSize]],
  ['time', ['outTimeSeconds', parseClock]],
  ['dup', ['duplicatedFrames', parseNumber]],
  ['drop', ['droppedFrames', parseNumber]],
]);

/** Fills the field that `key` names, if there is one and `text` gives it a value. */
export function readField(fields: NumberFields, key: string, text: string): void {
  const [name, parse] = FIELDS.get(key) ?? [];
  const value = parse?.(text);
  // The clock repeats the microseconds before it, and would only add rounding.
  if (name && value !== undefined && !(key === 'out_time' && name in fields)) fields[name] = value;
}

import { FLICKS_PER_SECOND, toFlicks } from '../flicks.js';
import { quoted, ReadError } from '../reading/error.js';
import type { TimeMap } from '../time-map.js';

/** `1:02:03,456`, `02:03.456` or `1:02:03.45`. */
export const STAMP = String.raw`(?:\d+:)?\d{1,2}:\d{1,2}[.,]\d{1,3}`;

export interface RetimedText {
  text: string;
  cueCount: number;
  keptCueCount: number;
}

/** Each line with its ending, and its number from 1. */
export function* numberedLines(text: string): Generator<[string, number]> {
  let number = 0;
  for (const [line] of text.matchAll(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g)) yield [line, ++number];
}

export function flicksOf(stamp: string): number {
  const fields = stamp.replace(',', '.').split(':');
  return toFlicks(fields.reduce((seconds, field) => 60 * seconds + Number(field), 0));
}

/** A time, spelled as `model` is. */
export function stampLike(model: string, flicks: number, fractionDigits: number): string {
  const ticksPerSecond = 10 ** fractionDigits;
  const ticks = Math.round(flicks / (FLICKS_PER_SECOND / ticksPerSecond));
  const seconds = Math.floor(ticks / ticksPerSecond);
  const padded = (value: number, digits: number): string => `${value}`.padStart(digits, '0');
  const hourDigits = /^(\d+):\d+:/.exec(model)?.[1]?.length;
  const hours = hourDigits || seconds >= 3600 ? `${padded(Math.floor(seconds / 3600), hourDigits ?? 2)}:` : '';
  const fraction = `${model.includes(',') ? ',' : '.'}${padded(ticks % ticksPerSecond, fractionDigits)}`;
  return `${hours}${padded(Math.floor(seconds / 60) % 60, 2)}:${padded(seconds % 60, 2)}${fraction}`;
}

export function retimeStamp(stamp: string, map: TimeMap, fractionDigits: number): string {
  return stampLike(stamp, map.toOutputFlicks(flicksOf(stamp)), fractionDigits);
}

/** A cue's new start and end, or undefined if nothing of it is left to show. */
export function retimeCue(start: string, end: string, map: TimeMap, fractionDigits: number): string[] | undefined {
  const from = retimeStamp(start, map, fractionDigits);
  const to = retimeStamp(end, map, fractionDigits);
  const startFlicks = flicksOf(start);
  // A cue that never had a length stays as long as its instant does.
  const isKept =
    flicksOf(end) > startFlicks
      ? flicksOf(to) > flicksOf(from)
      : map.toOutputFlicks(startFlicks + FLICKS_PER_SECOND / 1000) > map.toOutputFlicks(startFlicks);
  return isKept ? [from, to] : undefined;
}

/** A cue whose times cannot be read would stay where it was, out of step with the rest. */
export function unreadableTimes(text: string, model: string, line: number): ReadError {
  const cause = `${quoted(text.trim())} is not a cue's start and end.`;
  return new ReadError('SUBTITLES_INVALID', `${cause}\nWrite them as ${model}.`, line);
}

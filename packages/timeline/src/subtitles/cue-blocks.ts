import type { TimeMap } from '../time-map.js';
import { retimeCue, retimeStamp, STAMP } from './cue-times.js';

// No-break, wide and zero-width spaces, and the byte-order mark of a file that was joined on: decoded, and as UTF-8.
const SPACE = String.raw`(?:[\s\u200b\u200e\u200f]|\xc2\xa0|\xe2\x80[\x80-\x8b\x8e\x8f\xaf]|\xe3\x80\x80|\xef\xbb\xbf)`;
const SPACES = new RegExp(SPACE, 'g');
const withoutSpaces = (line = ''): string => line.replace(SPACES, '');

export const TIMING = new RegExp(String.raw`^(${SPACE}{0,999})(${STAMP})([ \t]*-->[ \t]*)(${STAMP})`);
const INLINE_STAMP = new RegExp(`(?<=<)${STAMP}(?=>)`, 'g');
// Whatever stands for the arrow, in any encoding: autocorrection makes –>, — and → of it.
const ODD_TIMING = new RegExp(String.raw`^(${SPACE}{0,999}${STAMP})([^\w\r\n]{1,16}|\s*(?:to|-+&gt;)\s*)(?=${STAMP})`);

/** Whether a cue's times belong on this line: at the start of a block, or after its number or name. */
export function isTimingPlace(lines: readonly string[], index: number, isWebVtt: boolean): boolean {
  const above = withoutSpaces(lines[index - 1]);
  return !above || (!above.startsWith('NOTE') && firstLine(lines, index, isWebVtt) < index);
}

/** Gives each cue the arrow that players read. Two times in a cue's text stay as they are. */
export function mendArrows(lines: readonly string[], isWebVtt: boolean): string[] {
  return lines.map((line, index) =>
    TIMING.test(line) || !isTimingPlace(lines, index, isWebVtt) ? line : line.replace(ODD_TIMING, '$1 --> '),
  );
}

/** Where the cue whose times are on line `timing` begins: at its number or name, if it has one. */
export function firstLine(lines: readonly string[], timing: number, isWebVtt: boolean): number {
  const label = withoutSpaces(lines[timing - 1]);
  if (!label || TIMING.test(label)) return timing;
  const isLabel = isWebVtt
    ? timing > 1 && !withoutSpaces(lines[timing - 2])
    : /^\d+$/.test(label) && !/\d\s+\d/.test(lines[timing - 1] ?? '');
  return isLabel ? timing - 1 : timing;
}

/** SubRip and WebVTT, where a cue is a block of lines. */
export function retimeCueBlocks(lines: readonly string[], map: TimeMap, isWebVtt: boolean): string[] {
  const timings = lines.flatMap((line, index) => (TIMING.test(line) ? [index] : []));
  const firsts = timings.map((timing) => firstLine(lines, timing, isWebVtt));
  const result = [...lines];
  for (const [cue, timing] of timings.entries()) {
    const line = lines[timing] as string;
    const [whole, indent, start = '', arrow, end = ''] = TIMING.exec(line) as RegExpExecArray;
    const next = firsts[cue + 1] ?? lines.length;
    let after = timing + 1;
    // SubRip text may hold empty lines. In WebVTT one ends the cue, and a note may follow.
    while (after < next && (!isWebVtt || /^[^\r\n]/.test(lines[after] as string))) after++;
    while (after < next && !withoutSpaces(lines[after])) after++;

    const times = retimeCue(start, end, map, 3);
    if (!times) {
      result.fill('', firsts[cue], after);
      continue;
    }
    result[timing] = `${indent}${times[0]}${arrow}${times[1]}${line.slice(whole.length)}`;
    for (let index = timing + 1; isWebVtt && index < after; index++) {
      result[index] = (lines[index] as string).replace(INLINE_STAMP, (stamp) => retimeStamp(stamp, map, 3));
    }
  }
  return result;
}

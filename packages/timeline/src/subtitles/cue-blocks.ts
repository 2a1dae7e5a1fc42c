import { ReadError } from '../reading/error.js';
import type { TimeMap } from '../time-map.js';
import {
  flicksOf,
  numberedLines,
  type RetimedText,
  retimeCue,
  retimeStamp,
  STAMP,
  unreadableTimes,
} from './cue-times.js';

// No-break, wide and zero-width spaces, and the byte-order mark of a file that was joined on: decoded, and as UTF-8.
const SPACE = String.raw`(?:[\s\u200b\u200e\u200f]|\xc2\xa0|\xe2\x80[\x80-\x8b\x8e\x8f\xaf]|\xe3\x80\x80|\xef\xbb\xbf)`;
const SPACES = new RegExp(SPACE, 'g');
const withoutSpaces = (line = ''): string => line.replace(SPACES, '');

const TIMING = new RegExp(String.raw`^(${SPACE}{0,999})(${STAMP})([ \t]*-->[ \t]*)(${STAMP})`);
const INLINE_STAMP = new RegExp(`(?<=<)${STAMP}(?=>)`, 'g');
// Whatever stands for the arrow, in any encoding: autocorrection makes –>, — and → of it.
const ODD_TIMING = new RegExp(String.raw`^(${SPACE}{0,999}${STAMP})([^\w\r\n]{1,16}|\s*(?:to|-+&gt;)\s*)(?=${STAMP})`);
const MEANT_AS_TIMING = /^\s*-?\d+:\d[-\d\s:.,\u0080-\uffff]{0,40}>/;
const TWO_TIMES = /^\W{0,9}\d+:\d[\d:.,]{0,12}\W{1,16}\d+:\d|\d\W{1,3}\d\d\W{1,3}\d[^a-z]{0,12}-->/i;
const MAX_CUE_CHARACTERS = 10_000;

/** A cue as it is written, or what stands before the first. Lines keep their endings. */
interface Block {
  /** Its number or name, if it has one. */
  readonly label?: string;
  /** The match of `TIMING`. */
  readonly timing?: RegExpExecArray;
  /** All that stands between its times and the next cue. */
  readonly lines: string[];
}

export interface Cue {
  readonly startFlicks: number;
  readonly endFlicks: number;
  /** All that stands between its times and the next cue or note, without line endings. */
  readonly lines: readonly string[];
}

export function checkCueLength(length: number, line?: number): void {
  if (length <= MAX_CUE_CHARACTERS) return;
  const cause = 'a cue or word is longer than 10,000 characters, which is the limit.';
  throw new ReadError('LIMIT_EXCEEDED', `${cause}\nDivide it, or check that this is the right file.`, line);
}

/** Whether the last of these lines could be the next cue's number or name. */
function endsInLabel(lines: readonly string[], isWebVtt: boolean): boolean {
  const last = lines.at(-1) ?? '';
  if (!isWebVtt) return /^\d+$/.test(withoutSpaces(last)) && !/\d\s+\d/.test(last);
  return lines.length > 1 && withoutSpaces(last) !== '' && !withoutSpaces(lines.at(-2));
}

/** Whether a cue's times belong on the next line: after an empty one, or after a number or name. */
function isTimingPlace({ timing, lines }: Block, isWebVtt: boolean): boolean {
  const above = withoutSpaces(lines.at(-1) ?? timing?.input);
  return !above || (!above.startsWith('NOTE') && endsInLabel(lines, isWebVtt));
}

function textOf({ lines }: Block, isWebVtt: boolean): string[] {
  const rest = lines.map((line) => line.trimEnd());
  const note = rest.findIndex((line, at) => isWebVtt && rest[at - 1] === '' && /^(?:NOTE|STYLE|REGION)\b/.test(line));
  return note < 0 ? rest : rest.slice(0, note);
}

/** Gives each cue the arrow that players read. Two times in a cue's text stay as they are. */
function* readBlocks(text: string, isWebVtt: boolean, isStrict: boolean): Generator<Block> {
  let block: Block = { lines: [] };
  let timingLine = 0;
  const finished = (): Block => {
    if (isStrict && block.timing) checkCueLength(textOf(block, isWebVtt).join('').length, timingLine);
    return block;
  };
  for (const [line, number] of numberedLines(text)) {
    const isOdd =
      !TIMING.test(line) && (ODD_TIMING.test(line) || TWO_TIMES.test(line)) && isTimingPlace(block, isWebVtt);
    const timing = TIMING.exec(isOdd ? line.replace(ODD_TIMING, '$1 --> ') : line);
    if (timing) {
      const label = endsInLabel(block.lines, isWebVtt) ? block.lines.pop() : undefined;
      yield finished();
      block = { label, timing, lines: [] };
      timingLine = number;
    } else if (isStrict && (isOdd || MEANT_AS_TIMING.test(line))) {
      throw unreadableTimes(line, '00:01:02,500 --> 00:01:04,000', number);
    } else block.lines.push(line);
    // Line breaks alone can make a cue too long, and then the rest need not be read.
    if (isStrict && block.timing) checkCueLength(block.lines.length, timingLine);
  }
  yield finished();
}

/** The cues of SubRip or WebVTT text. Throws a `ReadError` for unreadable times, and for a cue that is too long. */
export function* readCues(text: string, isWebVtt: boolean): Generator<Cue> {
  for (const block of readBlocks(text, isWebVtt, true)) {
    const [, , start, , end] = block.timing ?? [];
    if (start && end) yield { startFlicks: flicksOf(start), endFlicks: flicksOf(end), lines: textOf(block, isWebVtt) };
  }
}

/** How many of the lines are the cue's own. SubRip text may hold empty lines. In WebVTT one ends the cue. */
function ownCount(lines: readonly string[], isWebVtt: boolean): number {
  const gap = isWebVtt ? lines.findIndex((line) => /^[\r\n]/.test(line)) : -1;
  const note = gap < 0 ? -1 : lines.findIndex((line, at) => at > gap && withoutSpaces(line));
  return note < 0 ? lines.length : note;
}

/** SubRip and WebVTT, where a cue is a block of lines. Strict SubRip has its cues numbered without gaps. */
export function retimeCueBlocks(text: string, map: TimeMap, isWebVtt: boolean, isStrict: boolean): RetimedText {
  const result = { text: '', cueCount: 0, keptCueCount: 0 };
  for (const { label = '', timing, lines } of readBlocks(text, isWebVtt, isStrict)) {
    if (timing) {
      const [whole, indent, start = '', arrow, end = ''] = timing;
      const own = lines.splice(0, ownCount(lines, isWebVtt)).join('');
      const times = retimeCue(start, end, map, 3);
      result.cueCount++;
      if (times) {
        result.keptCueCount++;
        result.text += isStrict && !isWebVtt ? label.replace(/\d+/, `${result.keptCueCount}`) : label;
        result.text += indent + times.join(arrow) + timing.input.slice(whole.length);
        result.text += isWebVtt ? own.replace(INLINE_STAMP, (stamp) => retimeStamp(stamp, map, 3)) : own;
      }
    }
    result.text += lines.join('');
  }
  return result;
}

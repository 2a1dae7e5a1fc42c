import { decodeReversibly } from '../reading/encoding.js';
import { checkSize, quoted, ReadError } from '../reading/error.js';
import type { TimeMap } from '../time-map.js';
import { isDialogue, readEvents } from './ass-events.js';
import { firstLine, isTimingPlace, mendArrows, TIMING } from './cue-blocks.js';
import { flicksOf } from './cue-times.js';
import { retimeSubtitles, type SubtitleFormat, splitLines } from './retime.js';

export interface RetimedSubtitles {
  /** The new file, in the encoding of the old. */
  readonly bytes: Uint8Array;
  /** Cues in the old file. */
  readonly cueCount: number;
  /** Cues in the new file. */
  readonly keptCueCount: number;
}

const MAX_MIB = 32;
const MAX_CUE_CHARACTERS = 10_000;
const MEANT_AS_TIMING = /^\s*-?\d+:\d[-\d\s:.,\u0080-\uffff]{0,40}>/;
const TWO_CLOCKS = /^\W{0,9}\d+:\d[\d:.,]{0,12}\W{1,16}\d+:\d/;
const CLOCK_AND_ARROW = /\d\W{1,3}\d\d\W{1,3}\d[^a-z]{0,12}-->/i;

/** A cue whose times cannot be read would stay where it was, out of step with the rest. */
function checkTimings(lines: readonly string[], model: string, isBad: (line: string, index: number) => boolean): void {
  const index = lines.findIndex(isBad);
  if (index < 0) return;
  const cause = `${quoted(lines[index]?.trim() ?? '')} is not a cue's start and end.`;
  throw new ReadError('SUBTITLES_INVALID', `${cause}\nWrite them as ${model}.`, index + 1);
}

function countDialogue(text: string): number {
  const lines = splitLines(text);
  const events = readEvents(lines);
  checkTimings(lines, '0:01:02.50,0:01:04.00', (line, index) => isDialogue(line) && !events[index]);
  return lines.filter(isDialogue).length;
}

export function checkCueLength(length: number, line?: number): void {
  if (length <= MAX_CUE_CHARACTERS) return;
  const cause = 'a cue or word is longer than 10,000 characters, which is the limit.';
  throw new ReadError('LIMIT_EXCEEDED', `${cause}\nDivide it, or check that this is the right file.`, line);
}

function renumber(lines: string[]): void {
  let count = 0;
  for (const [index, line] of lines.entries()) {
    if (!TIMING.test(line)) continue;
    count++;
    const first = firstLine(lines, index, false);
    if (first < index) lines[first] = (lines[first] as string).replace(/\d+/, `${count}`);
  }
}

/**
 * `retimeSubtitles` for a file's bytes, in UTF-8, UTF-16 or a legacy code page. The text's bytes are not changed, and
 * SubRip cues are numbered afresh. Throws a `ReadError` for unreadable times, for no cues, and past a limit.
 */
export function retimeSubtitleBytes(bytes: Uint8Array, format: SubtitleFormat, map: TimeMap): RetimedSubtitles {
  checkSize(bytes, MAX_MIB, 'subtitles');
  const { text, encode } = decodeReversibly(bytes);
  const cueCount = format === 'ass' ? countDialogue(text) : readCues(text, format === 'vtt').length;
  if (cueCount === 0) {
    throw new ReadError('SUBTITLES_INVALID', `this holds no cues.\nCheck that it is a .${format} subtitle file.`);
  }
  const retimed = splitLines(retimeSubtitles(text, format, map));
  if (format === 'srt') renumber(retimed);
  const kept = retimed.filter((line) => (format === 'ass' ? isDialogue(line) : TIMING.test(line)));
  return { bytes: encode(retimed.join('')), cueCount, keptCueCount: kept.length };
}

export interface Cue {
  readonly startFlicks: number;
  readonly endFlicks: number;
  /** All that stands between its times and the next cue or note, without line endings. */
  readonly lines: readonly string[];
}

/** The cues of SubRip or WebVTT text. Throws a `ReadError` for unreadable times, and for a cue that is too long. */
export function readCues(text: string, isWebVtt: boolean): Cue[] {
  const lines = mendArrows(splitLines(text), isWebVtt);
  checkTimings(lines, '00:01:02,500 --> 00:01:04,000', (line, index) => {
    if (TIMING.test(line)) return false;
    const hasTimes = TWO_CLOCKS.test(line) || CLOCK_AND_ARROW.test(line);
    return MEANT_AS_TIMING.test(line) || (hasTimes && isTimingPlace(lines, index, isWebVtt));
  });
  const timings = lines.flatMap((line, index) => (TIMING.test(line) ? [index] : []));
  return timings.map((timing, cue) => {
    const [, , start = '', , end = ''] = TIMING.exec(lines[timing] as string) as RegExpExecArray;
    const next = timings[cue + 1];
    const rest = lines.slice(timing + 1, next && firstLine(lines, next, isWebVtt)).map((line) => line.trimEnd());
    const note = rest.findIndex((line, at) => isWebVtt && rest[at - 1] === '' && /^(?:NOTE|STYLE|REGION)\b/.test(line));
    const body = note < 0 ? rest : rest.slice(0, note);
    checkCueLength(body.join('').length, timing + 1);
    return { startFlicks: flicksOf(start), endFlicks: flicksOf(end), lines: body };
  });
}

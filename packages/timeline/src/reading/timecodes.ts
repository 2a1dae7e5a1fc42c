import type { Fraction } from '../exports/media.js';
import { nameRate, perSecond, statedRate } from '../exports/rate.js';
import { parseTimecode } from '../exports/timecode.js';
import { ReadError } from './error.js';
import { roundOff } from './time.js';

/** What is known of the recording that a list is for. */
export interface ListedRecording {
  readonly durationSeconds?: number;
  /** Of the picture. Timecodes cannot be read without it. */
  readonly frameRate?: Fraction;
  /** Of the first frame: `01:00:00:00`, or `01:00:00;00` for drop-frame. Default zero. */
  readonly timecode?: string;
  /** When the first frame is shown, on the cut list's clock. Default 0. */
  readonly startSeconds?: number;
}

export const TIMECODE = String.raw`\d\d?(?::\d\d:\d\d[:;]|;\d\d;\d\d;)\d{2,3}`;
const WHOLE_TIMECODE = new RegExp(`^${TIMECODE}$`);
const DAY_SECONDS = 86_400;

export const isTimecode = (cell: string): boolean => WHOLE_TIMECODE.test(cell);

/** Turns a list's timecodes into seconds of the recording. `cells` are the list's starts and ends. */
export function timecodeReader(
  cells: readonly string[],
  { frameRate, timecode = '00:00:00:00', startSeconds = 0, durationSeconds }: ListedRecording,
  warn: (text: string) => void,
): (cell: string, what: 'start' | 'end' | 'length', line?: number) => number {
  const timecodes = cells.filter(isTimecode);
  const rate = frameRate && statedRate(frameRate);
  // People type colons whatever the counting is.
  const isDropFrame = /[;.,]/.test(timecode) || timecodes.some((cell) => cell.includes(';'));
  /** Seconds since 00:00:00:00, or NaN. */
  const count = (text: string): number => {
    const label = text.replace(/^\d\b/, '0$&').replace(/\D(?=\d+$)/, isDropFrame ? ';' : ':');
    return rate ? (parseTimecode(label, rate)?.frame ?? Number.NaN) / perSecond(rate) : Number.NaN;
  };
  const firstSeconds = count(timecode) || 0;
  const lengthSeconds = durationSeconds ?? Infinity;
  const isFromZero = (cell: string): boolean => count(cell) < Math.min(firstSeconds, lengthSeconds + 1);
  const ignoresOrigin =
    timecodes.length > 0 && timecodes.every(isFromZero) && firstSeconds + lengthSeconds < DAY_SECONDS;
  if (ignoresOrigin) warn(`every timecode is before the recording's first, ${timecode}, so they count from zero.`);
  const originSeconds = ignoresOrigin ? 0 : firstSeconds;

  return (cell, what, line) => {
    if (!rate) {
      const cause = `the timecode ${cell} counts frames, and there is no video file to give their rate.`;
      const next = 'Write seconds, or convert the list: hushcut detect VIDEO --cuts LIST -o cuts.json';
      throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\n${next}`, line);
    }
    const counted = count(cell);
    if (Number.isNaN(counted)) {
      const cause = `no frame has the timecode ${cell} at the recording's ${nameRate(rate)}.`;
      throw new ReadError('CUT_LIST_INVALID', `${cause}\nUse timecodes of that rate, or seconds.`, line);
    }
    if (what === 'length') return roundOff(counted);
    const isPastMidnight = counted < originSeconds;
    const seconds = counted + (isPastMidnight ? count('23:59:59:00') + count('00:00:01:00') : 0) - originSeconds;
    if (seconds > (durationSeconds ?? DAY_SECONDS / 2) && (what === 'start' || isPastMidnight)) {
      const cause = `the timecode ${cell} is outside the recording, which starts at ${timecode}.`;
      throw new ReadError('CUT_LIST_INVALID', `${cause}\nUse the source's timecodes, not a timeline's.`, line);
    }
    // Taking the origin off leaves an error, which must not reach into the next frame.
    return roundOff(startSeconds + Math.round(seconds * perSecond(rate)) / perSecond(rate));
  };
}

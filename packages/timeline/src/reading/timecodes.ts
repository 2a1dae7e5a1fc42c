import type { Fraction } from '../exports/media.js';
import { nameRate, perSecond, standardRate } from '../exports/rate.js';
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

/** Turns a list's timecodes into seconds of the recording. */
export class TimecodeReader {
  readonly #recording: ListedRecording;
  readonly #rate?: Fraction;
  readonly #isDropFrame: boolean;
  /** The timecode at which the recording starts, in seconds. */
  readonly #originSeconds: number;

  /** `cells` are the list's starts and ends. */
  constructor(cells: readonly string[], recording: ListedRecording, warn: (text: string) => void) {
    const { frameRate, timecode = '', durationSeconds = Number.POSITIVE_INFINITY } = recording;
    const timecodes = cells.filter(isTimecode);
    this.#recording = recording;
    this.#rate = frameRate && (standardRate(frameRate) ?? frameRate);
    // People type colons whatever the counting is.
    this.#isDropFrame = /[;.,]/.test(timecode) || timecodes.some((cell) => cell.includes(';'));
    const originSeconds = this.#count(timecode) ?? 0;
    const isFromZero = (cell: string): boolean =>
      (this.#count(cell) ?? originSeconds) < Math.min(originSeconds, durationSeconds + 1);
    const ignoresOrigin =
      timecodes.length > 0 && timecodes.every(isFromZero) && originSeconds + durationSeconds < DAY_SECONDS;
    if (ignoresOrigin) warn(`every timecode is before the recording's first, ${timecode}, so they count from zero.`);
    this.#originSeconds = ignoresOrigin ? 0 : originSeconds;
  }

  read(cell: string, what: 'start' | 'end' | 'length', line?: number): number {
    if (!this.#rate) {
      const cause = `the timecode ${cell} counts frames, and there is no video file to give their rate.`;
      const next = 'Write seconds, or convert the list: hushcut detect VIDEO --cuts LIST -o cuts.json';
      throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}\n${next}`, line);
    }
    const counted = this.#count(cell);
    if (counted === undefined) {
      const cause = `no frame has the timecode ${cell} at the recording's ${nameRate(this.#rate)}.`;
      throw new ReadError('CUT_LIST_INVALID', `${cause}\nUse timecodes of that rate, or seconds.`, line);
    }
    if (what === 'length') return roundOff(counted);
    const { timecode = '00:00:00:00', startSeconds = 0, durationSeconds = DAY_SECONDS / 2 } = this.#recording;
    const isPastMidnight = counted < this.#originSeconds;
    const daySeconds = isPastMidnight ? (this.#count('23:59:59:00') ?? 0) + (this.#count('00:00:01:00') ?? 0) : 0;
    const seconds = counted + daySeconds - this.#originSeconds;
    if (seconds > durationSeconds && (what === 'start' || isPastMidnight)) {
      const cause = `the timecode ${cell} is outside the recording, which starts at ${timecode}.`;
      throw new ReadError('CUT_LIST_INVALID', `${cause}\nUse the source's timecodes, not a timeline's.`, line);
    }
    // Taking the origin off leaves an error, which must not reach into the next frame.
    const rate = perSecond(this.#rate);
    return roundOff(startSeconds + Math.round(seconds * rate) / rate);
  }

  /** Seconds since 00:00:00:00. */
  #count(timecode: string): number | undefined {
    if (!this.#rate) return undefined;
    const label = timecode.replace(/^\d\b/, '0$&').replace(/\D(?=\d+$)/, this.#isDropFrame ? ';' : ':');
    const parsed = parseTimecode(label, this.#rate);
    return parsed && parsed.frame / perSecond(this.#rate);
  }
}

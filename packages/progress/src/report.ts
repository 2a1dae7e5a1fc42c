import type { ProgressUpdate, StreamQuality } from './update.js';

// Anchored, as the log also quotes file names and tags. `-loglevel level` adds the prefix.
const STATUS_LINE = /^(?:\[info\] )?(?:frame= *\d+ .*)?L?size= *\S+ time=\S+ bitrate= *\S+/;
// The last status line has an L before whichever key follows the first q.
const STATUS_PAIR = /(L?)(\w+)= *(\S+)/g;
const REPORT_PAIR = /^(frame|fps|bitrate|total_size|out_time(?:_[um]s)?|dup_frames|drop_frames|speed)= *(.*)$/;
const STREAM_PAIR = /^stream_(\d+)_(\d+)_(?:q|psnr_(y|u|v|all))= *(.*)$/;
const NUMBER = /^(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?:x|kbits\/s)?$/;
const CLOCK = /^(-?)(\d+):(\d\d):(\d\d(?:\.\d+)?)$/;
/** Both units stand for 1,024 bytes. */
const SIZE = /^(\d{1,12})(?:kB|KiB)$/;
const MAX_STREAMS = 1024;

/** The text after each key. */
type Pairs = Partial<Record<string, string>>;

/** A number, with or without ffmpeg's unit; NaN for `N/A` and all else. Adding zero turns ffmpeg's "-0.0" into 0. */
const parseNumber = (text = ''): number => Number(NUMBER.exec(text)?.[1]) + 0;

/** `[-]HH:MM:SS.ffffff` as seconds. */
function parseClock(text = ''): number {
  const [, sign, hours, minutes, rest] = CLOCK.exec(text) ?? [];
  const seconds = Number(hours) * 3600 + Number(minutes) * 60 + Number(rest);
  return sign ? 0 - seconds : seconds;
}

/**
 * Before the first packet, some versions print their "no timestamp" value, about -2^63 µs, in place of `N/A`.
 * On a status line it can have overflowed, to -577014:32:22.77.
 */
const isRealTime = (seconds: number): boolean => seconds > -1e9 && seconds * 1e6 <= Number.MAX_SAFE_INTEGER;

/** From the keys of a report or of a status line. */
function toUpdate(pairs: Pairs, state: ProgressUpdate['state']): ProgressUpdate {
  // `out_time_ms` is in microseconds despite its name, in every version.
  const exact = [pairs.out_time_ms, pairs.out_time_us].map((text) => parseNumber(text) / 1e6);
  const numbers = {
    frame: parseNumber(pairs.frame),
    framesPerSecond: parseNumber(pairs.fps),
    bitrateKbps: parseNumber(pairs.bitrate),
    totalSizeBytes: pairs.size ? Number(SIZE.exec(pairs.size)?.[1]) * 1024 : parseNumber(pairs.total_size),
    outTimeSeconds: [...exact, parseClock(pairs.out_time ?? pairs.time)].find(isRealTime),
    duplicatedFrames: parseNumber(pairs.dup_frames ?? pairs.dup),
    droppedFrames: parseNumber(pairs.drop_frames ?? pairs.drop),
    speed: parseNumber(pairs.speed),
  } satisfies Partial<ProgressUpdate>;
  return { ...Object.fromEntries(Object.entries(numbers).filter(([, value]) => Number.isFinite(value))), state };
}

/** Gathers `key=value` lines into updates. Unknown keys and other text are skipped. */
export class ReportReader {
  #pairs: Pairs = {};
  readonly #streams = new Map<string, StreamQuality>();

  /** Returns an update when `line` is the one that closes a report. */
  read(line: string): ProgressUpdate | undefined {
    const [, key, text] = REPORT_PAIR.exec(line) ?? [];
    if (key) this.#pairs[key] = text;
    this.#readStream(line);
    const state = /^progress= *(continue|end)$/.exec(line)?.[1];
    if (!state) return undefined;
    const update = toUpdate(this.#pairs, state as ProgressUpdate['state']);
    if (this.#streams.size > 0) update.streams = [...this.#streams.values()];
    this.#pairs = {};
    this.#streams.clear();
    return update;
  }

  #readStream(line: string): void {
    const [, file, index, plane, text] = STREAM_PAIR.exec(line) ?? [];
    const isLossless = plane && text === 'inf';
    const value = isLossless ? Infinity : parseNumber(text);
    if (!isLossless && !Number.isFinite(value)) return;
    const id = `${file}:${index}`;
    const stream = this.#streams.get(id) ?? { fileIndex: Number(file), streamIndex: Number(index) };
    if (plane) stream.psnrDb = { ...stream.psnrDb, [plane]: value };
    else stream.quantizer = value;
    if (this.#streams.size < MAX_STREAMS) this.#streams.set(id, stream);
  }
}

/** Reads one of the `frame= … time= …` lines that ffmpeg writes to stderr. Undefined for any other line. */
export function parseStatusLine(line: string): ProgressUpdate | undefined {
  if (!STATUS_LINE.test(line)) return undefined;
  const found = [...line.matchAll(STATUS_PAIR)];
  const pairs = Object.fromEntries(found.map((match) => match.slice(2)));
  const update = toUpdate(pairs, found.some(([, mark]) => mark) ? 'end' : 'continue');
  const quantizers = found.flatMap(([, , key, text]) => (key === 'q' ? parseNumber(text) : [])).filter(Number.isFinite);
  return quantizers.length > 0 ? { ...update, quantizers } : update;
}

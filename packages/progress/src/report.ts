import type { ProgressUpdate, StreamQuality } from './update.js';
import { parseClock, parseMicroseconds, parseNumber } from './values.js';

type NumberField = Exclude<keyof ProgressUpdate, 'state' | 'streams' | 'quantizers'>;
/** The field that a key fills, and how its text is read. */
export type FieldReader = [NumberField, (text: string) => number | undefined];

const FIELDS = new Map<string, FieldReader>([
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
]);
const STREAM_KEY = /^stream_(\d+)_(\d+)_(?:q|psnr_(y|u|v|all))$/;
const MAX_STREAMS = 1024;

/** Gathers `key=value` lines into updates. Unknown keys and other text are skipped. */
export class ReportReader {
  #fields: Pick<ProgressUpdate, NumberField> = {};
  readonly #streams = new Map<string, StreamQuality>();

  /** Returns an update when `line` is the one that closes a report. */
  read(line: string): ProgressUpdate | undefined {
    const equals = line.indexOf('=');
    if (equals < 0) return undefined;
    const key = line.slice(0, equals);
    const text = line.slice(equals + 1).trim();
    if (key === 'progress') return text === 'continue' || text === 'end' ? this.#close(text) : undefined;

    const field = FIELDS.get(key);
    if (field) {
      const [name, parse] = field;
      const value = parse(text);
      // The clock repeats the microseconds before it, and would only add rounding.
      if (value !== undefined && !(key === 'out_time' && name in this.#fields)) this.#fields[name] = value;
    } else {
      this.#readStream(key, text);
    }
    return undefined;
  }

  #readStream(key: string, text: string): void {
    const [, file, index, plane] = STREAM_KEY.exec(key) ?? [];
    const value = plane && text === 'inf' ? Infinity : parseNumber(text);
    if (file === undefined || value === undefined) return;
    const id = `${file}:${index}`;
    const stream = this.#streams.get(id) ?? { fileIndex: Number(file), streamIndex: Number(index) };
    if (plane) stream.psnrDb = { ...stream.psnrDb, [plane]: value };
    else stream.quantizer = value;
    if (this.#streams.size < MAX_STREAMS) this.#streams.set(id, stream);
  }

  #close(state: ProgressUpdate['state']): ProgressUpdate {
    const update: ProgressUpdate = { ...this.#fields, state };
    if (this.#streams.size > 0) update.streams = [...this.#streams.values()];
    this.#fields = {};
    this.#streams.clear();
    return update;
  }
}

import { type NumberFields, parseNumber, readField } from './fields.js';
import type { ProgressUpdate, StreamQuality } from './update.js';

// Anchored, as the log also quotes file names and tags. `-loglevel level` adds the prefix.
const STATUS_LINE = /^(?:\[info\] )?(?:frame= *\d+ .*)?L?size= *\S+ time=\S+ bitrate= *\S+/;
const PAIR = /(\w+)= *(\S+)/g;
const STREAM_KEY = /^stream_(\d+)_(\d+)_(?:q|psnr_(y|u|v|all))$/;
const MAX_STREAMS = 1024;

/** Gathers `key=value` lines into updates. Unknown keys and other text are skipped. */
export class ReportReader {
  #fields: NumberFields = {};
  readonly #streams = new Map<string, StreamQuality>();

  /** Returns an update when `line` is the one that closes a report. */
  read(line: string): ProgressUpdate | undefined {
    const [, key = '', text = ''] = /^(\w+)= *(.*)$/.exec(line.trimEnd()) ?? [];
    if (key === 'progress') return text === 'continue' || text === 'end' ? this.#close(text) : undefined;
    readField(this.#fields, key, text);
    this.#readStream(key, text);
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

/** Reads one of the `frame= … time= …` lines that ffmpeg writes to stderr. Undefined for any other line. */
export function parseStatusLine(line: string): ProgressUpdate | undefined {
  if (!STATUS_LINE.test(line)) return undefined;
  const update: ProgressUpdate = { state: 'continue' };
  for (const [, markedKey = '', text = ''] of line.matchAll(PAIR)) {
    // The last line has an L before whichever key follows the first q.
    const key = markedKey.replace(/^L/, '');
    if (key !== markedKey) update.state = 'end';
    readField(update, key, text);
    const quantizer = key === 'q' ? parseNumber(text) : undefined;
    if (quantizer !== undefined) update.quantizers = [...(update.quantizers ?? []), quantizer];
  }
  return update;
}

import { Transform, type TransformCallback } from 'node:stream';
import { LineSplitter } from './lines.js';
import { parseStatusLine, ReportReader } from './report.js';
import type { ProgressUpdate } from './update.js';

/** Room for the status line of a run with a hundred video streams. */
const MAX_LINE_LENGTH = 1024;

/** What a `ProgressParser` cannot learn from the text. */
export interface ProgressOptions {
  /** How long the output will be. With it, updates have `percent` and `etaSeconds`. */
  readonly durationSeconds?: number;
}

/**
 * A Transform from the text of ffmpeg's `-progress` or of its stderr, split anywhere, to one `ProgressUpdate` for each
 * report or status line. Other text, lines over 1,024 bytes, streams past the 1,024th and a report that is cut off are
 * skipped.
 */
export class ProgressParser extends Transform {
  readonly #lines = new LineSplitter(MAX_LINE_LENGTH + 1);
  readonly #reports = new ReportReader();
  readonly #durationSeconds: number | undefined;

  constructor({ durationSeconds }: ProgressOptions = {}) {
    super({ readableObjectMode: true });
    if (durationSeconds !== undefined && !(Number.isFinite(durationSeconds) && durationSeconds > 0)) {
      const message = `durationSeconds must be a number above 0, not ${durationSeconds}. Leave it out if it is unknown.`;
      throw Object.assign(new RangeError(message), { code: 'INVALID_OPTION' });
    }
    this.#durationSeconds = durationSeconds;
  }

  override _transform(text: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    // Reports are ASCII, and latin1 has no characters for a chunk to split.
    this.#readLines(this.#lines.split(text.toString('latin1')));
    done();
  }

  override _flush(done: TransformCallback): void {
    this.#readLines(this.#lines.finish());
    done();
  }

  #readLines(lines: readonly string[]): void {
    for (const line of lines) {
      if (line.length > MAX_LINE_LENGTH) continue;
      const update = parseStatusLine(line) ?? this.#reports.read(line.trimEnd());
      if (!update) continue;
      this.push(this.#durationSeconds ? { ...update, ...estimate(update, this.#durationSeconds) } : update);
    }
  }
}

/** How far `update` is through an output of `durationSeconds`, and how long the rest will take. */
function estimate({ state, outTimeSeconds, speed }: ProgressUpdate, durationSeconds: number): Partial<ProgressUpdate> {
  if (outTimeSeconds === undefined) return state === 'end' ? { etaSeconds: 0 } : {};
  const doneSeconds = Math.min(durationSeconds, Math.max(0, outTimeSeconds));
  const leftSeconds = durationSeconds - doneSeconds;
  const percent = 100 * (doneSeconds / durationSeconds);
  if (state === 'end') {
    // A complete run stops a little short, since the last frames' length is not counted.
    return { percent: leftSeconds <= Math.min(1, durationSeconds / 10) ? 100 : percent, etaSeconds: 0 };
  }
  return speed !== undefined && speed > 0 ? { percent, etaSeconds: leftSeconds / speed } : { percent };
}

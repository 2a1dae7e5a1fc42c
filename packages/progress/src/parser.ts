import { Transform, type TransformCallback } from 'node:stream';
import { LineSplitter } from './lines.js';
import { ReportReader } from './report.js';

/** A Transform from the text of ffmpeg's `-progress`, split anywhere, to one `ProgressUpdate` for each report. */
export class ProgressParser extends Transform {
  readonly #lines = new LineSplitter();
  readonly #reports = new ReportReader();

  constructor() {
    super({ readableObjectMode: true });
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
      const update = this.#reports.read(line);
      if (update) this.push(update);
    }
  }
}

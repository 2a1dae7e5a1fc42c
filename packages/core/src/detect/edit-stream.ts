import { Transform, type TransformCallback } from 'node:stream';
import type { CutterInput } from '@hushcut/cut';
import { type Overrides, Overruler } from '@hushcut/timeline';

/** Changes the decisions that pass as the user asks, and leaves the packets alone. */
export class EditStream extends Transform {
  readonly #overruler: Overruler;

  constructor(overrides: Overrides) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#overruler = new Overruler(overrides);
  }

  override _transform(item: CutterInput, _encoding: BufferEncoding, done: TransformCallback): void {
    if (item.kind !== 'decision') this.push(item);
    else for (const decision of this.#overruler.apply(item)) this.push({ kind: 'decision', ...decision });
    done();
  }
}

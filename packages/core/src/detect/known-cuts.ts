import { Transform, type TransformCallback } from 'node:stream';
import type { NutItem } from '@hushcut/nut';
import type { Decision } from '@hushcut/timeline';

/** Takes a detector's place when the cuts are known beforehand: passes packets on, with every decision up front. */
export class KnownCuts extends Transform {
  readonly #decisions: readonly Decision[];

  constructor(decisions: readonly Decision[]) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#decisions = decisions;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    this.push(item);
    if (item.kind === 'header') for (const decision of this.#decisions) this.push({ kind: 'decision', ...decision });
    done();
  }
}

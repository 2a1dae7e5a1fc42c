import { Transform, type TransformCallback } from 'node:stream';
import { toS16le } from '@hushcut/cut';
import type { AudioStream, NutHeader, NutItem } from '@hushcut/nut';
import type { Decision } from '@hushcut/timeline';
import type { Decider } from './decider.js';
import { LoudestLevels } from './loudest-levels.js';

/** Passes aligned packets on, and after each the decisions that the sound in it allows. */
export class Listener extends Transform {
  readonly #streamIndices: readonly number[];
  readonly #decider: Decider;
  #streams: AudioStream[] = [];
  #levels = new LoudestLevels([]);

  constructor(streamIndices: readonly number[], decider: Decider) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#streamIndices = streamIndices;
    this.#decider = decider;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    this.push(item);
    if (item.kind === 'header') {
      this.#open(item);
    } else {
      const track = this.#streamIndices.indexOf(item.streamIndex);
      const stream = this.#streams[track];
      if (stream) this.#announce(this.#decider.advance(this.#levels.measure(track, toS16le(stream, item.data))));
    }
    done();
  }

  override _flush(done: TransformCallback): void {
    this.#announce(this.#decider.advance(this.#levels.finish()));
    this.#announce(this.#decider.finish());
    done();
  }

  #open(header: NutHeader): void {
    this.#streams = this.#streamIndices.map((index) => header.streams[index] as AudioStream);
    this.#levels = new LoudestLevels(this.#streams);
  }

  #announce(decisions: readonly Decision[]): void {
    for (const decision of decisions) this.push({ kind: 'decision', ...decision });
  }
}

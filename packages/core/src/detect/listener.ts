import { Transform, type TransformCallback } from 'node:stream';
import { toS16le } from '@hushcut/cut';
import type { AudioStream, NutHeader, NutItem, Packet } from '@hushcut/nut';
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
    this.#attempt(done, () => (item.kind === 'header' ? this.#open(item) : this.#hear(item)));
  }

  override _flush(done: TransformCallback): void {
    this.#attempt(done, () => {
      this.#announce(this.#decider.advance(this.#levels.finish()));
      this.#announce(this.#decider.finish());
    });
  }

  /** The decider calls the user's `onLevels`, and what that throws must fail the job, not the process. */
  #attempt(done: TransformCallback, work: () => void): void {
    try {
      work();
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  }

  #hear({ streamIndex, data }: Packet): void {
    const track = this.#streamIndices.indexOf(streamIndex);
    const stream = this.#streams[track];
    if (stream) this.#announce(this.#decider.advance(this.#levels.measure(track, toS16le(stream, data))));
  }

  #open(header: NutHeader): void {
    this.#streams = this.#streamIndices.map((index) => header.streams[index] as AudioStream);
    this.#levels = new LoudestLevels(this.#streams, this.#decider.settings.highPass);
  }

  #announce(decisions: readonly Decision[]): void {
    for (const decision of decisions) this.push({ kind: 'decision', ...decision });
  }
}

import { Transform, type TransformCallback } from 'node:stream';
import { MAX_SOUND_LEAD_SECONDS } from '@hushcut/cut/internal';
import type { NutHeader, NutItem, Packet } from '@hushcut/nut';

/**
 * Holds back sound that has run ahead of a seam. The writer does that itself, but not while the next subtitle is
 * minutes away: it then stores packets as they come, and players stall on the distance between picture and sound.
 */
export class Interleaver extends Transform {
  readonly #held: { readonly packet: Packet; readonly seconds: number }[] = [];
  #streams: NutHeader['streams'] = [];
  #pictureSeconds = 0;

  constructor() {
    super({ objectMode: true });
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    if (item.kind === 'header') {
      this.#streams = item.streams;
      done(null, item);
      return;
    }
    const { type, timeBase } = this.#streams[item.streamIndex] as NutHeader['streams'][number];
    const seconds = (item.pts * timeBase.num) / timeBase.den;
    if (type === 'video') {
      this.#pictureSeconds = Math.max(this.#pictureSeconds, seconds);
      this.push(item);
    } else {
      this.#held.push({ packet: item, seconds });
    }
    this.#release(Math.max(this.#pictureSeconds, seconds - MAX_SOUND_LEAD_SECONDS));
    done();
  }

  override _flush(done: TransformCallback): void {
    this.#release(Number.POSITIVE_INFINITY);
    done();
  }

  #release(untilSeconds: number): void {
    while (this.#held[0] && this.#held[0].seconds <= untilSeconds) this.push(this.#held.shift()?.packet);
  }
}

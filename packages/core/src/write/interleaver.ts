import { MAX_SOUND_LEAD_SECONDS, StepTransform } from '@hushcut/cut/internal';
import type { NutHeader, NutItem, Packet } from '@hushcut/nut';

/**
 * Holds back sound that has run ahead of a seam. The writer does that itself, but not while the next subtitle is
 * minutes away: it then stores packets as they come, and players stall on the distance between picture and sound.
 */
export class Interleaver extends StepTransform<NutItem, NutItem> {
  readonly #held: { readonly packet: Packet; readonly seconds: number }[] = [];
  #streams: NutHeader['streams'] = [];
  #pictureSeconds = 0;

  protected *step(item: NutItem): Generator<NutItem> {
    if (item.kind === 'header') {
      this.#streams = item.streams;
      return yield item;
    }
    const { type, timeBase } = this.#streams[item.streamIndex] as NutHeader['streams'][number];
    const seconds = (item.pts * timeBase.num) / timeBase.den;
    if (type === 'video') {
      this.#pictureSeconds = Math.max(this.#pictureSeconds, seconds);
      yield item;
    } else {
      this.#held.push({ packet: item, seconds });
    }
    const untilSeconds = Math.max(this.#pictureSeconds, seconds - MAX_SOUND_LEAD_SECONDS);
    while (this.#held[0] && this.#held[0].seconds <= untilSeconds) yield this.#held.shift()?.packet as Packet;
  }

  protected override finish(): Packet[] {
    return this.#held.map(({ packet }) => packet);
  }
}

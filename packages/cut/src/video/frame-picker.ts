import type { Packet, VideoStream } from '@hushcut/nut';
import type { Bitstream } from '../codecs/bitstream.js';
import { bitstreamFor } from '../codecs/registry.js';
import { Batcher } from './batcher.js';
import { DecoderFeed } from './decoder-feed.js';
import type { Batch, Frame } from './frame.js';

/**
 * Picks, from stretches of a stream, the packets that one decoder needs in order to show some of their frames.
 * Frames to show come out with even timestamps and lead-in with odd ones, for `select='not(mod(pts,2))'`.
 * Throws `UNTRUSTED_PACKETS` for a stretch whose first packet this decoder cannot go on from. A new one may.
 */
export class FramePicker {
  readonly #bitstream: Bitstream;
  readonly #feed = new DecoderFeed({ closesGroups: true });
  readonly #shownPts = new WeakMap<Frame, number>();
  #batcher: Batcher | undefined;

  /** `codec` is ffmpeg's name for it, and one for which `canCutPackets` holds. */
  constructor(codec: string, stream: VideoStream) {
    this.#bitstream = bitstreamFor(codec, stream);
  }

  /**
   * Takes a stretch's packets in decode order, from a keyframe on, and returns those to send now. A frame to show has
   * a `shownPts`, on a time base fine enough to leave two ticks for each frame of lead-in before it.
   */
  add(packet: Packet, shownPts?: number): Packet[] {
    if (!this.#batcher) this.#feed.jump();
    this.#batcher ??= new Batcher(this.#bitstream.reorderLimit);
    const frame = { packet, traits: this.#bitstream.inspect(packet) };
    if (shownPts !== undefined) this.#shownPts.set(frame, shownPts);
    return this.#offer(this.#batcher.add(frame));
  }

  /** Returns the last packets to send of this stretch. The next may begin at any later keyframe. */
  endStretch(): Packet[] {
    const batches = this.#batcher?.finish(Infinity) ?? [];
    this.#batcher = undefined;
    return this.#offer(batches);
  }

  #offer(batches: Iterable<Batch>): Packet[] {
    return [...batches].flatMap((batch) => {
      const shown = new Map<Frame, number>();
      for (const frame of batch.inDisplayOrder) {
        const pts = this.#shownPts.get(frame);
        if (pts !== undefined) shown.set(frame, pts);
      }
      return this.#feed.offer(batch, shown);
    });
  }
}

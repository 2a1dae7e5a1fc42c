import type { Packet, VideoStream } from '@hushcut/nut';
import type { Bitstream } from '../codecs/bitstream.js';
import { bitstreamFor } from '../codecs/registry.js';
import { DecoderFeed } from './decoder-feed.js';
import type { Frame, MiniGop } from './frame.js';
import { MiniGopSplitter } from './mini-gop-splitter.js';

/**
 * Picks, from stretches of a stream, the packets that one decoder needs in order to show some of their frames.
 * Frames to show come out with even timestamps and lead-in with odd ones, for `select='not(mod(pts,2))'`.
 * Throws `UNTRUSTED_PACKETS` for a stretch whose first packet this decoder cannot go on from. A new one may.
 */
export class FramePicker {
  readonly #bitstream: Bitstream;
  readonly #feed = new DecoderFeed({ closesGops: true });
  readonly #shownPts = new WeakMap<Frame, number>();
  #splitter: MiniGopSplitter | undefined;

  /** `codec` is ffmpeg's name for it, and one with no `codecObstacle`. */
  constructor(codec: string, stream: VideoStream) {
    this.#bitstream = bitstreamFor(codec, stream);
  }

  /**
   * Takes a stretch's packets in decode order, from a keyframe on, and returns those to send now. A frame to show has
   * a `shownPts`, on a time base fine enough to leave two ticks for each frame of lead-in before it.
   */
  add(packet: Packet, shownPts?: number): Packet[] {
    if (!this.#splitter) this.#feed.jump();
    this.#splitter ??= new MiniGopSplitter(this.#bitstream.reorderLimit);
    const frame = { packet, traits: this.#bitstream.inspect(packet) };
    if (shownPts !== undefined) this.#shownPts.set(frame, shownPts);
    return this.#offer(this.#splitter.add(frame));
  }

  /** Returns the last packets to send of this stretch. The next may begin at any later keyframe. */
  endStretch(): Packet[] {
    const miniGops = this.#splitter?.finish(Infinity) ?? [];
    this.#splitter = undefined;
    return this.#offer(miniGops);
  }

  #offer(miniGops: Iterable<MiniGop>): Packet[] {
    return [...miniGops].flatMap((miniGop) => {
      const shown = new Map<Frame, number>();
      for (const frame of miniGop.inDisplayOrder) {
        const pts = this.#shownPts.get(frame);
        if (pts !== undefined) shown.set(frame, pts);
      }
      return this.#feed.offer(miniGop, shown);
    });
  }
}

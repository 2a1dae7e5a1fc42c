import type { Packet, VideoStream } from '@hushcut/nut';
import { DecoderFeed } from './decoder-feed.js';
import type { MiniGop } from './frame.js';
import { FrameReader } from './frame-reader.js';

/**
 * Picks, from stretches of a stream, the packets that one decoder needs in order to show some of their frames.
 * Frames to show come out with even timestamps and lead-in with odd ones, for `select='not(mod(pts,2))'`.
 * Throws `UNTRUSTED_PACKETS` for a stretch whose first packet this decoder cannot go on from. A new one may.
 */
export class FramePicker {
  readonly #frames: FrameReader;
  readonly #feed = new DecoderFeed({ closesGops: true });
  readonly #shownPts = new WeakMap<Packet, number>();

  /** `codec` is ffmpeg's name for it, and one with no `codecObstacle`. */
  constructor(codec: string, stream: VideoStream) {
    this.#frames = new FrameReader({ codec }, stream);
    this.#feed.jump();
  }

  /**
   * Takes a stretch's packets in decode order, from a keyframe on, and returns those to send now. A frame to show has
   * a `shownPts`, on a time base fine enough to leave two ticks for each frame of lead-in before it.
   */
  add(packet: Packet, shownPts?: number): Packet[] {
    if (shownPts !== undefined) this.#shownPts.set(packet, shownPts);
    return this.#offer(this.#frames.add(packet) ?? []);
  }

  /** Returns the last packets to send of this stretch. The next may begin at any later keyframe. */
  endStretch(): Packet[] {
    const packets = this.#offer(this.#frames.finish(Infinity));
    this.#feed.jump();
    return packets;
  }

  #offer(miniGops: readonly MiniGop[]): Packet[] {
    return miniGops.flatMap((miniGop) => this.#feed.offer(miniGop, ({ packet }) => this.#shownPts.get(packet)));
  }
}

import type { Packet } from '@hushcut/nut';
import type { EntryPoint, GopCloser } from '../codecs/bitstream.js';
import type { MessageCarrier } from '../codecs/message-carrier.js';
import { CutError } from '../error.js';
import { type Frame, isLeading, type MiniGop } from './frame.js';

/** Past this, lead-in is decoded on the chance that it is needed, so that one endless group cannot fill memory. */
export const MAX_GOP_BYTES = 48 * 2 ** 20;
const BYTES_PER_HELD_FRAME = 1024;

/** The earliest timestamp for a frame that is wanted: to be shown, or to lie under a dissolve. */
type Showing = (frame: Frame) => number | undefined;

interface FeedOptions {
  /** Packets are rewritten where that lets a running decoder skip to an open entry point. */
  readonly closesGops?: boolean;
  readonly carrier?: MessageCarrier;
  readonly markCount?: number;
}

/**
 * Picks the packets that a decoder needs in order to show some frames of a stream, and no others.
 *
 * Frames to show get even timestamps. Lead-in frames get odd ones, squeezed between their neighbours in their original
 * order, so that `select='not(mod(pts,2))'` drops them after decoding. A dissolve has finer marks than these two.
 */
export class DecoderFeed {
  /** How many packets have been sent since the last entry point that spared the decoder all before it. */
  sentCount = 0;
  /** The packets since the last entry point that the decoder has not been sent, in decode order. */
  #held: Packet[] = [];
  #heldBytes = 0;
  #lastPts = 0;
  #lastSentPts = 0;
  #isFresh = true;
  #hasJumped = false;
  #closer: GopCloser | undefined;
  #anchor: number | undefined;
  readonly #closesGops: boolean;
  readonly #carrier: MessageCarrier | undefined;
  readonly #markCount: number;

  constructor({ closesGops = false, carrier, markCount = 2 }: FeedOptions) {
    this.#markCount = markCount;
    this.#carrier = carrier;
    this.#closesGops = closesGops;
  }

  /** Whether `offer` will send its lead-in whether or not a frame is shown. */
  get isFull(): boolean {
    return this.#heldBytes > MAX_GOP_BYTES;
  }

  /** The next packets go to a new decoder. The next mini-GOP must begin with an entry point. */
  restart(): void {
    this.#isFresh = true;
  }

  /** Packets have been passed over, so the next mini-GOP must begin with an entry point that can follow a gap. */
  jump(): void {
    this.#hasJumped = true;
  }

  /** Remembers the last frame of the mini-GOP just offered, or none if that was left out. */
  noteAnchor(isHeld: boolean): void {
    this.#anchor = isHeld ? this.#lastPts : undefined;
  }

  /** Whether the anchor is still held. */
  get hasAnchor(): boolean {
    return this.#held.some(({ pts }) => pts === this.#anchor);
  }

  /** Makes the anchor one to show after all. It is sent with the next. */
  showAnchor(shownPts: number): void {
    const anchor = this.#anchor as number;
    const even = this.#withMark(shownPts, 0);
    const restamp = (pts: number): number => (pts < anchor ? pts : pts - anchor + even + Number(pts > anchor));
    this.#held = this.#held.map((packet) => ({ ...packet, pts: restamp(packet.pts) }));
    this.#lastPts = restamp(this.#lastPts);
    this.#anchor = undefined;
  }

  /**
   * Takes every mini-GOP in turn, with the timestamps of its frames to show, and returns the packets to send now:
   * those needed, or `minCount` if there are as many.
   */
  offer(miniGop: MiniGop, shownAt: Showing, minCount = 0): Packet[] {
    const [first] = miniGop.inDecodeOrder;
    const { entry, closer } = this.#usableEntry(miniGop, shownAt);
    if (this.#hasJumped && !entry) throw new CutError('UNTRUSTED_PACKETS', 'decoding cannot go on from a keyframe');
    this.#hasJumped = false;
    if (entry) {
      this.#closer = closer;
      this.#held = [];
      this.sentCount = 0;
      this.#anchor = undefined;
      this.#heldBytes = 0;
      this.#lastPts = this.#lastSentPts;
    }
    const sendAll = this.isFull;

    const stamps = new Map<Frame, number>();
    for (const frame of miniGop.inDisplayOrder) {
      const pts = shownAt(frame);
      const unneeded = frame.traits.isDisposable || (entry?.isOpen && isLeading(frame, miniGop));
      if (pts !== undefined) stamps.set(frame, this.#stamp(pts, frame.mark ?? 0));
      else if (!unneeded) stamps.set(frame, this.#stamp(0, 1));
    }
    let sendCount = 0;
    for (const frame of miniGop.inDecodeOrder) {
      const pts = stamps.get(frame);
      const original = entry && frame === first ? entry.toRestart() : frame.packet.data;
      if (pts === undefined) {
        this.#closer?.drop(original);
        continue;
      }
      const packet = { ...frame.packet, pts, data: this.#closer?.keep(original) ?? original };
      const data = this.#carrier?.put(packet, frame.messages) ?? packet.data;
      this.#held.push({ ...packet, data });
      this.#heldBytes += data.length + BYTES_PER_HELD_FRAME;
      if (shownAt(frame) !== undefined) sendCount = this.#held.length;
    }
    return this.#send(sendAll ? this.#held.length : Math.max(sendCount, minCount));
  }

  /** The mini-GOP's entry point, if starting there saves work and loses no frame to show. */
  #usableEntry(miniGop: MiniGop, shownAt: Showing): { entry?: EntryPoint; closer?: GopCloser } {
    const { entry } = miniGop.inDecodeOrder[0].traits;
    if (!entry) return {};
    if (!entry.isOpen) return { entry };
    if (miniGop.inDecodeOrder.some((frame) => shownAt(frame) !== undefined && isLeading(frame, miniGop))) return {};
    if (this.#isFresh) return { entry };
    if (this.#held.length === 0 && !this.#hasJumped) return {};
    if (entry.canFollowAnything) return { entry };
    const closer = this.#closesGops || this.#hasJumped ? entry.close?.() : undefined;
    return closer ? { entry, closer } : {};
  }

  #stamp(leastPts: number, mark: number): number {
    this.#lastPts = this.#withMark(Math.max(leastPts, this.#lastPts + 1), mark);
    return this.#lastPts;
  }

  #withMark(leastPts: number, mark: number): number {
    return Math.ceil((leastPts - mark) / this.#markCount) * this.#markCount + mark;
  }

  #send(count: number): Packet[] {
    const packets = this.#held.splice(0, count);
    this.sentCount += packets.length;
    for (const { pts, data } of packets) {
      this.#isFresh = false;
      this.#lastSentPts = Math.max(this.#lastSentPts, pts);
      this.#heldBytes -= data.length + BYTES_PER_HELD_FRAME;
    }
    return packets;
  }
}

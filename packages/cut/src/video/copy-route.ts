import type { Packet, Rational, VideoStream } from '@hushcut/nut';
import { frameFlicks, outputTimeBase, tickFlicks } from '../clock.js';
import type { GopCloser } from '../codecs/bitstream.js';
import type { CutterOutput } from '../items.js';
import { DecoderFeed } from './decoder-feed.js';
import { type Frame, isLeading, type MiniGop, reorderDepth } from './frame.js';
import type { VideoRoute } from './video-route.js';

const NOTHING_SHOWN: ReadonlyMap<Frame, number> = new Map();
const isKept = (frame: Frame): boolean => frame.outputFlicks !== undefined;

/** Copies kept frames from each entry point up to the next cut, and gathers the other kept frames into seams. */
export class CopyRoute implements VideoRoute {
  readonly stream: VideoStream;
  copiedFrames = 0;
  encodedFrames = 0;
  readonly #streamIndex: number;
  readonly #frameFlicks: number;
  readonly #originFlicks: number;
  readonly #feed = new DecoderFeed({ closesGops: true });
  /** Present if copying resumed at an entry point that had to be rewritten. */
  #closer: GopCloser | undefined;
  #isCopying = false;
  #isInSeam = false;
  #lastPts = -1;

  constructor(streamIndex: number, stream: VideoStream, frameRate: Rational, originFlicks: number) {
    this.stream = { ...stream, timeBase: outputTimeBase(frameRate) };
    this.#streamIndex = streamIndex;
    this.#frameFlicks = frameFlicks(frameRate);
    this.#originFlicks = originFlicks;
  }

  *take(miniGop: MiniGop): Generator<CutterOutput> {
    const frames = miniGop.inDisplayOrder;
    const [first] = miniGop.inDecodeOrder;
    const { entry } = first.traits;
    if (this.#isCopying && (entry || !this.#feed.isFull) && this.#canCopy(miniGop, frames)) {
      yield* this.#copy(miniGop, frames, entry?.withParameterSets());
      return;
    }
    // The leading frames of an open entry point need the group before, so they end the seam.
    const leading = entry?.isOpen ? frames.filter((frame) => isLeading(frame, miniGop)) : [];
    const rest = frames.slice(leading.length);
    const canResume = entry !== undefined && this.#canCopy(miniGop, rest);
    this.#closer = canResume ? entry.close?.() : undefined;
    this.#isCopying = canResume && (entry.canFollowAnything || this.#closer !== undefined);
    if (!this.#isCopying) {
      yield* this.#encode(miniGop, frames.filter(isKept));
      return;
    }
    if (leading.some(isKept)) yield* this.#encode(miniGop, leading.filter(isKept));
    yield* this.finish();
    yield* this.#copy(miniGop, rest, entry?.toRestart());
  }

  *rewind(): Generator<CutterOutput> {
    yield* this.finish();
    this.#feed.restart();
    this.#isCopying = false;
  }

  *finish(): Generator<CutterOutput> {
    if (!this.#isInSeam) return;
    this.#isInSeam = false;
    this.#feed.restart();
    yield { kind: 'seam-end', streamIndex: this.#streamIndex };
  }

  #canCopy(miniGop: MiniGop, frames: readonly Frame[]): boolean {
    return (
      frames.every((frame) => isKept(frame) && frame.traits.isCopyable) &&
      // Decode timestamps are worked out from the depth that the header declares.
      (frames.length === 1 || reorderDepth(miniGop) <= (this.stream.decodeDelay ?? 0))
    );
  }

  *#copy(miniGop: MiniGop, frames: readonly Frame[], entryData: Buffer | undefined): Generator<Packet> {
    // A seam later in this group will need these frames as its lead-in.
    this.#feed.offer(miniGop, NOTHING_SHOWN);
    this.copiedFrames += frames.length;
    const stamps = new Map(frames.map((frame) => [frame, this.#outputPts(frame)]));
    for (const [index, frame] of miniGop.inDecodeOrder.entries()) {
      const pts = stamps.get(frame);
      const data = (index === 0 && entryData) || frame.packet.data;
      if (pts === undefined) this.#closer?.drop(data);
      else yield { ...frame.packet, pts, data: this.#closer?.keep(data) ?? data };
    }
  }

  *#encode(miniGop: MiniGop, frames: readonly Frame[]): Generator<CutterOutput> {
    // The encoder sees a steady rate whatever the real times are; the splicer puts those back.
    const shown = new Map(frames.map((frame) => [frame, Math.round(++this.encodedFrames * this.#frameFlicks)]));
    const packets = this.#feed.offer(miniGop, shown);
    if (packets.length === 0) return;
    this.#isInSeam = true;
    const shownPts = frames.map((frame) => this.#outputPts(frame));
    yield { kind: 'seam', streamIndex: this.#streamIndex, packets, shownPts };
  }

  /** Call in display order. */
  #outputPts({ outputFlicks = 0 }: Frame): number {
    const pts = Math.round((this.#originFlicks + outputFlicks) / tickFlicks(this.stream.timeBase));
    this.#lastPts = Math.max(pts, this.#lastPts + 1);
    return this.#lastPts;
  }
}

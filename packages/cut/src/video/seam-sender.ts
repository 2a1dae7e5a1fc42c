import type { Packet } from '@hushcut/nut';
import { toFlicks } from '@hushcut/timeline';
import { frameFlicks } from '../clock.js';
import { FLUSH_PACKETS, type SeamEnd, type SeamFrame, type SeamPart, type SourceQuality } from '../items.js';
import type { VideoTrack } from '../video-track.js';
import { DecoderFeed } from './decoder-feed.js';
import { markCountOf } from './dissolve.js';
import { type Frame, isMarked, type MiniGop } from './frame.js';
import { isOutgrown, type QualityMeter } from './quality-meter.js';

const DEFAULT_WAIT_SECONDS = 20;

interface Run {
  readonly quality: SourceQuality;
  /** The source time of its last frame to show, and how many more packets would push that out of the decoder. */
  shownFlicks: number;
  owedPackets: number;
}

/** Sends the splicer what the seams' decoder needs, and says where seams, and runs of their encoder, end. */
export class SeamSender {
  /** How many frames the open seam has. */
  seamFrames = 0;
  /** Whether the run holds frames for a dissolve, so that the next ones must go to it too. */
  isDissolving = false;
  readonly #streamIndex: number;
  readonly #frameFlicks: number;
  readonly #isShared: boolean;
  readonly #waitFlicks: number;
  readonly #meter: QualityMeter;
  readonly #feed: DecoderFeed;
  #run: Run | undefined;
  #isInSeam = false;
  #slot = -1;
  #offered: MiniGop | undefined;

  constructor(streamIndex: number, track: VideoTrack, meter: QualityMeter) {
    const { frameRate, seams } = track;
    this.#feed = new DecoderFeed({ closesGops: true, markCount: markCountOf(track) });
    this.#streamIndex = streamIndex;
    this.#frameFlicks = frameFlicks(frameRate);
    this.#isShared = Boolean(seams?.sharesEncoder);
    this.#waitFlicks = toFlicks(seams?.maxWaitSeconds ?? DEFAULT_WAIT_SECONDS);
    this.#meter = meter;
  }

  /** Whether so much lead-in is held that it must go to a seam, which only a shared encoder lets copying outlast. */
  get blocksCopying(): boolean {
    return this.#feed.isFull && !this.#isShared;
  }

  /** Whether the decoder can still be made to show the last frame that was copied. */
  get hasAnchor(): boolean {
    return this.seamFrames === 0 && this.#feed.hasAnchor;
  }

  /** Whether the picture has gained so much detail that the run should end at the next chance. */
  get isOutgrown(): boolean {
    return this.#run !== undefined && isOutgrown(this.#run.quality, this.#meter);
  }

  /** Adds `shown`, in display order, to the open seam. The rest of the mini-GOP is lead-in, or lies under a dissolve. */
  *encode(
    miniGop: MiniGop,
    shown: ReadonlyMap<Frame, Omit<SeamFrame, 'slot'>>,
    isAnchored: boolean,
  ): Generator<SeamPart> {
    const frames: SeamFrame[] = isAnchored ? [{ slot: this.#nextSlot() }] : [];
    if (isAnchored) this.#feed.showAnchor(this.#slotFlicks);
    const stamps = new Map(miniGop.inDisplayOrder.filter(isMarked).map((frame) => [frame, 0]));
    for (const [frame, fields] of shown) {
      frames.push({ ...fields, slot: this.#nextSlot() });
      stamps.set(frame, this.#slotFlicks);
    }
    yield* this.#send(
      miniGop,
      this.#feed.offer(miniGop, (frame) => stamps.get(frame)),
      frames,
    );
    const last = [...shown.keys()].at(-1);
    const lastWanted = miniGop.inDisplayOrder.findLast((frame) => stamps.has(frame));
    if (lastWanted) this.isDissolving = isMarked(lastWanted);
    if (!last || !this.#run) return;
    this.#run.shownFlicks = last.packet.pts;
    this.#run.owedPackets = FLUSH_PACKETS;
  }

  /** Ends the open seam, since this mini-GOP is copied. A later seam in its GOP will need it as lead-in. */
  *pass(miniGop: MiniGop): Generator<SeamPart | SeamEnd> {
    yield* this.endSeam();
    this.isDissolving = false;
    // A decoder that goes on has had this mini-GOP already, for its leading frames.
    if (this.#run && miniGop === this.#offered) return;
    if (miniGop.inDecodeOrder[0].traits.entry && this.#isOverdue(miniGop)) yield* this.endRun();
    yield* this.#send(
      miniGop,
      this.#feed.offer(miniGop, () => undefined, this.#duePackets(miniGop)),
      [],
    );
    yield* this.endSeam();
    this.#feed.noteAnchor(!miniGop.inDisplayOrder.at(-1)?.traits.isDisposable);
  }

  *endSeam(): Generator<SeamEnd> {
    if (!this.#isInSeam) return;
    if (!this.#isShared) return yield* this.endRun();
    this.#isInSeam = false;
    this.seamFrames = 0;
    yield { kind: 'seam-end', streamIndex: this.#streamIndex, keepsEncoder: true };
  }

  /** The next mini-GOP must begin with an entry point. */
  *endRun(): Generator<SeamEnd> {
    this.#feed.restart();
    if (!this.#run) return;
    this.#run = undefined;
    this.#isInSeam = false;
    this.seamFrames = 0;
    yield { kind: 'seam-end', streamIndex: this.#streamIndex };
  }

  #nextSlot(): number {
    this.#slot++;
    if (this.#isShared && this.#slot % 2 !== Math.min(this.seamFrames, 1)) this.#slot++;
    this.seamFrames++;
    return this.#slot;
  }

  /** The encoder sees made-up times on the frame grid; the splicer puts the real ones back. */
  get #slotFlicks(): number {
    return Math.round((this.#slot + 2) * this.#frameFlicks);
  }

  #isOverdue({ inDecodeOrder: [{ packet }] }: MiniGop): boolean {
    return packet.pts - (this.#run?.shownFlicks ?? packet.pts) > this.#waitFlicks;
  }

  /** How many packets the run must have now, so that its decoder lets go of frames that have waited too long. */
  #duePackets(miniGop: MiniGop): number {
    return this.#isOverdue(miniGop) ? (this.#run?.owedPackets ?? 0) : 0;
  }

  *#send(miniGop: MiniGop, packets: Packet[], frames: SeamFrame[]): Generator<SeamPart> {
    this.#offered = miniGop;
    if (packets.length === 0) return;
    const shownFlicks = miniGop.inDecodeOrder[0].packet.pts;
    const isBound = this.#isInSeam || this.isDissolving;
    const isIndependent = this.#feed.sentCount === packets.length && !isBound && this.#duePackets(miniGop) <= 0;
    let sourceQuality: SourceQuality | undefined;
    if (!this.#run || isIndependent) {
      sourceQuality = this.#meter.measure();
      this.#run = { quality: sourceQuality, shownFlicks, owedPackets: 0 };
    }
    this.#run.owedPackets -= packets.length;
    this.#isInSeam = true;
    yield { kind: 'seam', streamIndex: this.#streamIndex, packets, frames, sourceQuality };
  }
}

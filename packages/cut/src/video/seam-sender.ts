import { toFlicks } from '@hushcut/timeline';
import { frameFlicks } from '../clock.js';
import type { SeamEnd, SeamPart, SourceQuality } from '../items.js';
import { FLUSH_PACKETS, nextSlot } from '../shared-encoder.js';
import type { VideoTrack } from '../video-track.js';
import { DecoderFeed } from './decoder-feed.js';
import type { Frame, MiniGop } from './frame.js';
import type { QualityMeter } from './quality-meter.js';

const DEFAULT_WAIT_SECONDS = 20;
/** A run that has had this many packets ends at the next GOP, so that a machine with many cores has several at once. */
const MAX_RUN_PACKETS = 2000;
/** So does one whose quantiser was chosen when the source's was this many times higher or lower. */
const MAX_QUANTISER_RATIO = 1.3;
/** A run's quantiser is too coarse once a keyframe takes this many times the bits of the one that it was chosen by. */
const MAX_DETAIL_RATIO = 1.5;

type Shown = Pick<SeamPart, 'shownPts' | 'places' | 'isAnchored'>;

interface Run {
  readonly quality: SourceQuality;
  packetCount: number;
  /** The source time of its last frame to show, and how many more packets would push that out of the decoder. */
  shownFlicks: number;
  owedPackets: number;
}

/** Sends the splicer what the seams' decoder needs, and says where seams, and runs of their encoder, end. */
export class SeamSender {
  /** How many frames the open seam has. */
  seamFrames = 0;
  readonly #streamIndex: number;
  readonly #frameFlicks: number;
  readonly #isShared: boolean;
  readonly #waitFlicks: number;
  readonly #meter: QualityMeter;
  readonly #feed = new DecoderFeed({ closesGops: true });
  #run: Run | undefined;
  #isInSeam = false;
  #slot = -1;
  #offered: MiniGop | undefined;

  constructor(streamIndex: number, { frameRate, seams }: VideoTrack, meter: QualityMeter) {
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
    return this.seamFrames === 0 && this.#feed.canShowMarked;
  }

  /** Whether the picture has gained so much detail that the run should end at the next chance. */
  get isOutgrown(): boolean {
    const chosenBy = this.#run?.quality.keyframeBitsPerPixel ?? Infinity;
    return this.#meter.keyframeBitsPerPixel > MAX_DETAIL_RATIO * chosenBy;
  }

  /** Adds `frames`, in display order, to the open seam. With none, the mini-GOP is only lead-in. */
  *encode(miniGop: MiniGop, frames: readonly Frame[], part: Shown): Generator<SeamPart> {
    if (part.isAnchored) this.#feed.showMarked(this.#nextStamp());
    const stamps = frames.map((frame) => [frame, this.#nextStamp()] as const);
    const riders = frames.map(({ rpu, messages }) => ({ rpu, messages }));
    for (const item of this.#send(miniGop, new Map(stamps), part, 0)) yield { ...item, riders };
    const last = frames.at(-1);
    if (!last || !this.#run) return;
    this.#run.shownFlicks = last.packet.pts;
    this.#run.owedPackets = FLUSH_PACKETS;
  }

  /** Ends the open seam, since this mini-GOP is copied. A later seam in its GOP will need it as lead-in. */
  *pass(miniGop: MiniGop): Generator<SeamPart | SeamEnd> {
    yield* this.endSeam();
    // A decoder that goes on has had this mini-GOP already, for its leading frames.
    if (this.#run && miniGop === this.#offered) return;
    const [{ packet, traits }] = miniGop.inDecodeOrder;
    const isOverdue = packet.pts - (this.#run?.shownFlicks ?? packet.pts) > this.#waitFlicks;
    if (traits.entry && this.#run && (isOverdue || this.#isStale(this.#run))) yield* this.endRun();
    yield* this.#send(miniGop, new Map(), { shownPts: [] }, isOverdue ? (this.#run?.owedPackets ?? 0) : 0);
    yield* this.endSeam();
    this.#feed.mark(!miniGop.inDisplayOrder.at(-1)?.traits.isDisposable);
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

  /** The encoder sees made-up times on the frame grid; the splicer puts the real ones back. */
  #nextStamp(): number {
    this.#slot = this.#isShared ? nextSlot(this.#slot, this.seamFrames === 0) : this.#slot + 1;
    this.seamFrames++;
    return Math.round((this.#slot + 2) * this.#frameFlicks);
  }

  #isStale({ packetCount, quality }: Run): boolean {
    const ratio = (this.#meter.measure().quantiser ?? Number.NaN) / (quality.quantiser ?? Number.NaN);
    return this.isOutgrown || packetCount > MAX_RUN_PACKETS || Math.max(ratio, 1 / ratio) > MAX_QUANTISER_RATIO;
  }

  *#send(miniGop: MiniGop, shown: ReadonlyMap<Frame, number>, part: Shown, minCount: number): Generator<SeamPart> {
    this.#offered = miniGop;
    const packets = this.#feed.offer(miniGop, shown, minCount);
    if (packets.length === 0) return;
    const shownFlicks = miniGop.inDecodeOrder[0].packet.pts;
    this.#run ??= { quality: this.#meter.measure(), packetCount: 0, shownFlicks, owedPackets: 0 };
    const sourceQuality = this.#run.packetCount === 0 ? this.#run.quality : undefined;
    this.#run.packetCount += packets.length;
    this.#run.owedPackets -= packets.length;
    this.#isInSeam = true;
    yield { kind: 'seam', streamIndex: this.#streamIndex, packets, ...part, sourceQuality };
  }
}

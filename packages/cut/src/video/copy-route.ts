import type { VideoStream } from '@hushcut/nut';
import { tickFlicks } from '../clock.js';
import type { Bitstream, GopCloser, StandIns } from '../codecs/bitstream.js';
import type { CutterOutput, SeamFrame } from '../items.js';
import type { SeamStyle, VideoTrack } from '../video-track.js';
import { type Frame, isKept, isLeading, isMarked, type MiniGop, reorderDepth, type VideoRoute } from './frame.js';
import { QualityMeter } from './quality-meter.js';
import { SeamSender } from './seam-sender.js';

/** A shared encoder makes keyframes only where it is told to, so a long seam is begun anew this often. */
const MAX_SEAM_FRAMES = 250;
/** A seam of this many frames ends with its GOP, so that the next can be encoded beside it. */
const MIN_SEAM_FRAMES = 15;
/** An anchored seam inherits the errors of those before it, so after this many comes one with a keyframe. */
const MAX_ANCHORED_SEAMS = 2;
/** A keyframe also loses every long-term reference, and what uses those must then be encoded. */
const MAX_ANCHORED_SEAMS_WITH_LONG_TERM = 6;

/** Copies kept frames from each entry point, or from after stand-ins, up to the next cut. The rest become seams. */
export class CopyRoute implements VideoRoute {
  readonly #stream: VideoStream;
  readonly #style: SeamStyle;
  readonly #meter: QualityMeter;
  readonly #seams: SeamSender;
  readonly #standIns: StandIns | undefined;
  /** Present if copying resumed at an entry point that had to be rewritten. */
  #closer: GopCloser | undefined;
  /** Whether every frame since the last entry point has been copied. */
  #isIntact = false;
  /** How many more seams may be anchored. None once a keyframe is cut, lest the output's GOP outgrow the source's. */
  #anchorsLeft = 0;
  #isAnchored = false;
  /** How the open seam starts, until it has a frame of its own. */
  #start: 'keyframe' | 'anchored' | undefined;
  #lastPts = -1;

  constructor(streamIndex: number, stream: VideoStream, track: VideoTrack, bitstream: Bitstream) {
    this.#stream = stream;
    this.#style = track.seams ?? {};
    this.#standIns = this.#style.sharesHeader ? bitstream.fittedSeams?.standIns?.() : undefined;
    this.#meter = new QualityMeter(bitstream, stream, this.#standIns);
    this.#seams = new SeamSender(streamIndex, track, this.#meter);
  }

  *take(miniGop: MiniGop): Generator<CutterOutput> {
    const frames = miniGop.inDisplayOrder;
    const { entry } = miniGop.inDecodeOrder[0].traits;
    this.#meter.add(miniGop);
    this.#standIns?.follow(miniGop.inDecodeOrder.map(({ packet }) => packet.data));
    const isWhole = this.#canCopy(miniGop, frames);
    // A decoder that starts at an open entry point would not know the pictures that an anchored seam has it forget.
    if (entry) this.#anchorsLeft = isWhole && !entry.isOpen ? this.#maxAnchoredSeams : 0;
    if (this.#isIntact && isWhole && (entry || !this.#seams.blocksCopying)) {
      this.#standIns?.pass(!this.#closer);
      return yield* this.#copy(miniGop, frames, [entry?.withParameterSets()]);
    }
    // The leading frames of an open entry point need the GOP before, so they end the seam, unless stand-ins serve.
    const leading = entry?.isOpen ? frames.filter((frame) => isLeading(frame, miniGop)) : [];
    const across = isWhole && leading.length > 0 && this.#standIns?.crossesOpenEntries && this.#renumber();
    if (across) return yield* this.#copy(miniGop, frames, across);
    const rest = frames.slice(leading.length);
    const canResume = entry !== undefined && this.#canCopy(miniGop, rest);
    this.#closer = canResume ? entry.close?.() : undefined;
    this.#isIntact = canResume && (entry.canFollowAnything || this.#closer !== undefined);
    if (this.#isIntact) {
      if (leading.some(isKept)) yield* this.#encode(miniGop, leading);
      this.#standIns?.pass(!this.#closer);
      return yield* this.#copy(miniGop, rest, [entry?.toRestart()]);
    }
    const renumbered = isWhole && this.#renumber();
    yield* renumbered ? this.#copy(miniGop, frames, renumbered) : this.#encode(miniGop, frames);
  }

  *rewind(): Generator<CutterOutput> {
    yield* this.finish();
    this.#standIns?.pass(false);
    this.#isIntact = false;
  }

  finish(): Iterable<CutterOutput> {
    return this.#seams.endRun();
  }

  get #usesStandIns(): boolean {
    return Boolean(this.#style.usesStandIns && this.#style.sharesEncoder);
  }

  #renumber(): Buffer[] | undefined {
    return this.#usesStandIns ? this.#standIns?.copy() : undefined;
  }

  get #maxAnchoredSeams(): number {
    return this.#standIns?.hasLongTermReferences ? MAX_ANCHORED_SEAMS_WITH_LONG_TERM : MAX_ANCHORED_SEAMS;
  }

  #canCopy(miniGop: MiniGop, frames: readonly Frame[]): boolean {
    return (
      frames.every((frame) => isKept(frame) && !isMarked(frame) && frame.traits.isCopyable) &&
      // Decode timestamps are worked out from the depth that the header declares.
      (frames.length === 1 || reorderDepth(miniGop) <= (this.#stream.decodeDelay ?? 0))
    );
  }

  /** `rewritten` takes the place of the first packets, in decode order. */
  *#copy(
    miniGop: MiniGop,
    frames: readonly Frame[],
    rewritten: readonly (Buffer | undefined)[],
  ): Generator<CutterOutput> {
    yield* this.#seams.pass(miniGop);
    const stamps = new Map(frames.map((frame) => [frame, this.#outputPts(frame)]));
    for (const [index, frame] of miniGop.inDecodeOrder.entries()) {
      const pts = stamps.get(frame);
      const { packet, rpu, messages } = frame;
      const data = rewritten[index] ?? packet.data;
      if (pts === undefined) this.#closer?.drop(data);
      else yield { ...packet, pts, rpu, messages, data: this.#closer?.keep(data) ?? data };
    }
  }

  /** Encodes those of `frames` that are kept. A seam opens with the frames under a dissolve, as they follow its anchor. */
  *#encode(miniGop: MiniGop, frames: readonly Frame[]): Generator<CutterOutput> {
    const { entry } = miniGop.inDecodeOrder[0].traits;
    const wanted = frames.filter((frame) => isKept(frame) || isMarked(frame));
    // An open entry point's leading frames need the decoder that has had the GOP before.
    const needsEarlier = entry?.isOpen && wanted.some((frame) => isLeading(frame, miniGop));
    const canBreak = entry && !needsEarlier && !this.#seams.isDissolving;
    const isBreak = canBreak && (this.#seams.isOutgrown || this.#seams.seamFrames >= MIN_SEAM_FRAMES);
    const isOver = this.#seams.seamFrames >= MAX_SEAM_FRAMES || (this.#isAnchored && entry);
    if (isBreak || (this.#style.sharesEncoder && isOver)) yield* this.#seams.endSeam();
    const start = this.#seams.seamFrames === 0 && wanted.length > 0 ? this.#startSeam() : undefined;
    this.#start = start ?? this.#start;
    const shown = new Map<Frame, Omit<SeamFrame, 'slot'>>();
    for (const frame of frames) {
      if (!isKept(frame)) {
        this.#standIns?.skip();
        continue;
      }
      // A blend stands in for no frame of the source.
      const place = this.#standIns?.place(frame.mark ? -1 : miniGop.inDecodeOrder.indexOf(frame), this.#start);
      this.#start = undefined;
      shown.set(frame, { pts: this.#outputPts(frame), place, rpu: frame.rpu, messages: frame.messages });
    }
    yield* this.#seams.encode(miniGop, shown, start === 'anchored');
  }

  /** In a still picture a keyframe would outweigh seconds of the source, and blur what predicting leaves exact. */
  #startSeam(): 'keyframe' | 'anchored' {
    const isWanted = this.#usesStandIns && this.#anchorsLeft > 0 && this.#meter.isMostlyStill;
    this.#isAnchored = isWanted && Boolean(this.#standIns?.hasAnchor) && this.#seams.hasAnchor;
    this.#anchorsLeft = this.#isAnchored ? this.#anchorsLeft - 1 : this.#maxAnchoredSeams;
    return this.#isAnchored ? 'anchored' : 'keyframe';
  }

  /** Call in display order. */
  #outputPts({ outputFlicks = 0 }: Frame): number {
    const pts = Math.round(outputFlicks / tickFlicks(this.#stream.timeBase));
    this.#lastPts = Math.max(pts, this.#lastPts + 1);
    return this.#lastPts;
  }
}

import { FrameSnapper, type TimeMap, toFlicks } from '@hushcut/timeline';
import { OUTPUT_ORIGIN_SECONDS } from '../clock.js';
import type { MessageCarrier } from '../codecs/message-carrier.js';
import type { CutterOutput } from '../items.js';
import type { VideoTrack } from '../video-track.js';
import { Dissolver } from './dissolve.js';
import { type Frame, isKept, type MiniGop, type VideoRoute } from './frame.js';
import { LastStill } from './last-still.js';

const ORIGIN_FLICKS = toFlicks(OUTPUT_ORIGIN_SECONDS);
/** At an odd frame rate, frame times are rounded and do not quite meet the multiples of a cell. */
const SLOT_SLACK_FLICKS = 70_560;

/**
 * Holds one track's frames until their places in the output are known, then hands them to its route. A frame that spans
 * a cut is shown once, and shortened.
 */
export class VideoCutter {
  heldBytes = 0;
  keptFrames = 0;
  /** Kept frames that do not fit the track's header. */
  unfitFrames = 0;
  readonly #track: VideoTrack;
  readonly #map: TimeMap;
  readonly #route: VideoRoute;
  readonly #carrier: MessageCarrier | undefined;
  readonly #cellFlicks: number;
  readonly #dissolver: Dissolver | undefined;
  readonly #lastStill = new LastStill();
  readonly #waiting: MiniGop[] = [];
  #placedCount = 0;
  #firstFlicks: number | undefined;
  #segmentIndex = 0;

  constructor(track: VideoTrack, map: TimeMap, route: VideoRoute, carrier: MessageCarrier | undefined) {
    this.#track = track;
    this.#map = map;
    this.#route = route;
    this.#carrier = carrier;
    this.#cellFlicks = FrameSnapper.cellFlicks(track.frameRate);
    this.#dissolver = Dissolver.open(track, map);
  }

  add(miniGops: readonly MiniGop[]): void {
    for (const miniGop of miniGops) {
      this.#waiting.push(miniGop);
      for (const { packet } of miniGop.inDecodeOrder) this.heldBytes += packet.data.length;
    }
  }

  /** Returns the output that the map now settles. With `ended`, the map and the track are complete. */
  *advance(ended: boolean): Generator<CutterOutput> {
    for (let miniGop = this.#waiting[0]; miniGop; miniGop = this.#waiting[0]) {
      for (const frame of miniGop.inDisplayOrder.slice(this.#placedCount)) {
        if ((!ended && this.#dissolver?.canMark(frame) === false) || !this.#place(frame, ended)) return;
        frame.mark = this.#dissolver?.mark(frame);
        frame.messages = this.#carrier?.follow(frame.packet, isKept(frame));
        this.#placedCount++;
        this.heldBytes -= frame.packet.data.length;
      }
      this.#waiting.shift();
      this.#placedCount = 0;
      this.#lastStill.follow(miniGop);
      yield* this.#take(miniGop);
    }
    if (!ended) return;
    for (const miniGops of this.#lastStill.repeats(ORIGIN_FLICKS + this.#map.outputFlicks, this.#cellFlicks)) {
      yield* this.#route.rewind();
      for (const miniGop of miniGops) yield* this.#take(miniGop);
    }
    yield* this.#route.finish();
  }

  #take(miniGop: MiniGop): Iterable<CutterOutput> {
    for (const { traits } of miniGop.inDecodeOrder.filter(isKept)) {
      this.keptFrames++;
      if (!traits.isCopyable) this.unfitFrames++;
    }
    return this.#route.take(miniGop);
  }

  /** Call in display order. Tells whether the frame's fate is known, and sets `outputFlicks` if it is kept. */
  #place(frame: Frame, ended: boolean): boolean {
    const { endFlicks, packet } = frame;
    const { startSeconds = 0, holdsFirstFrame } = this.#track;
    const cellFlicks = this.#cellFlicks;
    if (packet.pts < toFlicks(startSeconds) - cellFlicks / 2) return true;
    if (endFlicks === undefined) return false;
    this.#firstFlicks ??= packet.pts;
    const pts = holdsFirstFrame && packet.pts === this.#firstFlicks ? 0 : packet.pts;
    // Cuts follow the first video track. They may leave another track a piece of a frame too short to show.
    const sliverFlicks = cellFlicks / 4;

    const { segments, settledFlicks } = this.#map;
    while (this.#segmentIndex + 1 < segments.length && (segments[this.#segmentIndex]?.endFlicks ?? 0) <= pts) {
      this.#segmentIndex++;
    }
    for (let index = this.#segmentIndex; ; index++) {
      const segment = segments[index];
      if (!segment || segment.startFlicks >= endFlicks) return ended || settledFlicks >= endFlicks;
      const fromFlicks = Math.max(pts, segment.startFlicks);
      if (segment.speed !== 1) {
        // Each output frame shows the source frame of its instant, so the rate stays, and no frame is invented.
        const stepFlicks = cellFlicks * segment.speed;
        const slot = Math.max(0, Math.ceil((fromFlicks - segment.startFlicks - SLOT_SLACK_FLICKS) / stepFlicks));
        if (segment.startFlicks + slot * stepFlicks + SLOT_SLACK_FLICKS >= endFlicks) continue;
        const outputFlicks = segment.outputStartFlicks + slot * cellFlicks;
        if (outputFlicks + sliverFlicks <= segment.outputEndFlicks) {
          frame.outputFlicks = ORIGIN_FLICKS + outputFlicks;
          return true;
        }
        if (!ended && segment.endFlicks === settledFlicks) return false;
        continue;
      }
      const shownFlicks = Math.min(endFlicks, segment.endFlicks) - fromFlicks;
      if (shownFlicks < Math.min(endFlicks - pts, sliverFlicks)) continue;
      frame.outputFlicks = ORIGIN_FLICKS + segment.outputStartFlicks + fromFlicks - segment.startFlicks;
      return true;
    }
  }
}

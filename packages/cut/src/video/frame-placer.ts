import { type TimeMap, toFlicks } from '@hushcut/timeline';
import type { VideoTrack } from '../video-track.js';
import type { Frame } from './frame.js';

/** At an odd frame rate, frame times are rounded and do not quite meet the multiples of a cell. */
const SLOT_SLACK_FLICKS = 70_560;

/** Finds each frame's place in the output. A frame that spans a cut is shown once, and shortened. */
export class FramePlacer {
  readonly map: TimeMap;
  readonly cellFlicks: number;
  readonly #sliverFlicks: number;
  readonly #hiddenBeforeFlicks: number;
  readonly #holdsFirstFrame: boolean;
  #firstFlicks: number | undefined;
  #segmentIndex = 0;

  constructor(map: TimeMap, cellFlicks: number, { startSeconds = 0, holdsFirstFrame = false }: VideoTrack) {
    this.map = map;
    this.cellFlicks = cellFlicks;
    // Cuts follow the first video track. They may leave another track a piece of a frame too short to show.
    this.#sliverFlicks = cellFlicks / 4;
    this.#hiddenBeforeFlicks = toFlicks(startSeconds) - cellFlicks / 2;
    this.#holdsFirstFrame = holdsFirstFrame;
  }

  /** Call in display order. Tells whether the frame's fate is known, and sets `outputFlicks` if it is kept. */
  place(frame: Frame, ended: boolean): boolean {
    const { endFlicks, packet } = frame;
    if (packet.pts < this.#hiddenBeforeFlicks) return true;
    if (endFlicks === undefined) return false;
    this.#firstFlicks ??= packet.pts;
    const pts = this.#holdsFirstFrame && packet.pts === this.#firstFlicks ? 0 : packet.pts;

    const { segments, settledFlicks } = this.map;
    while (this.#segmentIndex + 1 < segments.length && (segments[this.#segmentIndex]?.endFlicks ?? 0) <= pts) {
      this.#segmentIndex++;
    }
    for (let index = this.#segmentIndex; ; index++) {
      const segment = segments[index];
      if (!segment || segment.startFlicks >= endFlicks) return ended || settledFlicks >= endFlicks;
      const fromFlicks = Math.max(pts, segment.startFlicks);
      if (segment.speed !== 1) {
        // Each output frame shows the source frame of its instant, so the rate stays, and no frame is invented.
        const stepFlicks = this.cellFlicks * segment.speed;
        const slot = Math.max(0, Math.ceil((fromFlicks - segment.startFlicks - SLOT_SLACK_FLICKS) / stepFlicks));
        if (segment.startFlicks + slot * stepFlicks + SLOT_SLACK_FLICKS >= endFlicks) continue;
        const outputFlicks = segment.outputStartFlicks + slot * this.cellFlicks;
        if (outputFlicks + this.#sliverFlicks <= segment.outputEndFlicks) {
          frame.outputFlicks = outputFlicks;
          return true;
        }
        if (!ended && segment.endFlicks === settledFlicks) return false;
        continue;
      }
      const shownFlicks = Math.min(endFlicks, segment.endFlicks) - fromFlicks;
      if (shownFlicks < Math.min(endFlicks - pts, this.#sliverFlicks)) continue;
      frame.outputFlicks = segment.outputStartFlicks + fromFlicks - segment.startFlicks;
      return true;
    }
  }
}

import { toFlicks } from '@hushcut/timeline';
import { MAX_GOP_BYTES } from './decoder-feed.js';
import { type Frame, isKept, isLeading, type MiniGop } from './frame.js';

/** Sound often outlasts the picture by an encoder's padding, which is no reason to add a frame. */
const MAX_SHORTFALL_FLICKS = toFlicks(0.1);
/** MP4 takes a track's length from its decode timestamps, which lag by up to two frames. */
const REPEAT_COUNT = 3;

/**
 * A frame lasts until the next, and nothing can say how long the last one does. So an output that ends on a still
 * shows it again in its last frames. This holds what a decoder needs to make that frame again.
 */
export class LastStill {
  /** Since the last entry point. Absent once they are too large to hold. */
  #miniGops: MiniGop[] | undefined;
  #bytes = 0;
  #last: { readonly frame: Frame; readonly miniGops: readonly MiniGop[]; readonly count: number } | undefined;

  /** Takes every mini-GOP in turn, once its frames are placed. */
  follow(miniGop: MiniGop): void {
    const { entry } = miniGop.inDecodeOrder[0].traits;
    const frame = miniGop.inDisplayOrder.findLast(isKept);
    const earlier = this.#miniGops;
    if (entry) [this.#miniGops, this.#bytes] = [[], 0];
    for (const { packet } of miniGop.inDecodeOrder) this.#bytes += packet.data.length + 1024;
    if (this.#bytes > MAX_GOP_BYTES && !entry) this.#miniGops = undefined;
    this.#miniGops?.push(miniGop);
    if (!frame) return;
    const needsEarlier = entry?.isOpen && earlier !== this.#miniGops && isLeading(frame, miniGop);
    const miniGops = needsEarlier ? earlier && [...earlier, miniGop] : this.#miniGops;
    this.#last = miniGops && { frame, miniGops, count: miniGops.length };
  }

  /** For each repeat, the mini-GOPs to take again, with only the still kept. None if the picture reaches the end. */
  *repeats(outputEndFlicks: number, cellFlicks: number): Generator<readonly MiniGop[]> {
    if (!this.#last) return;
    const { frame: still, miniGops, count } = this.#last;
    const { outputFlicks = 0 } = still;
    const shortfallFlicks = outputEndFlicks - outputFlicks - cellFlicks;
    const entry = miniGops[0]?.inDecodeOrder[0].traits.entry;
    if (shortfallFlicks < MAX_SHORTFALL_FLICKS || !(entry?.canFollowAnything || entry?.close?.())) return;
    const replayed = miniGops.slice(0, count);
    for (const frame of replayed.flatMap(({ inDecodeOrder }) => inDecodeOrder)) {
      frame.outputFlicks = undefined;
      frame.mark = undefined;
    }
    const lastSlot = Math.round(shortfallFlicks / cellFlicks);
    for (let slot = Math.max(1, lastSlot - REPEAT_COUNT + 1); slot <= lastSlot; slot++) {
      still.outputFlicks = outputFlicks + slot * cellFlicks;
      yield replayed;
    }
  }
}

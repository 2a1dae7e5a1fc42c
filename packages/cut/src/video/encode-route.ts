import type { Packet, VideoStream } from '@hushcut/nut';
import { DecoderFeed } from './decoder-feed.js';
import type { Batch, Frame } from './frame.js';
import type { VideoRoute } from './video-route.js';

/** Passes on what one decoder needs in order to show every kept frame at its output time. */
export class EncodeRoute implements VideoRoute {
  readonly copiedFrames = 0;
  encodedFrames = 0;
  readonly #feed = new DecoderFeed();
  readonly #originFlicks: number;

  constructor(
    readonly stream: VideoStream,
    originFlicks: number,
  ) {
    this.#originFlicks = originFlicks;
  }

  take(batch: Batch): Packet[] {
    const shown = new Map<Frame, number>();
    for (const frame of batch.inDisplayOrder) {
      if (frame.outputFlicks !== undefined) shown.set(frame, this.#originFlicks + frame.outputFlicks);
    }
    this.encodedFrames += shown.size;
    return this.#feed.offer(batch, shown);
  }

  finish(): Packet[] {
    return [];
  }
}

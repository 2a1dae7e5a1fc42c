import type { Packet, VideoStream } from '@hushcut/nut';
import type { MessageCarrier } from '../codecs/message-carrier.js';
import type { DecoderPacket } from '../items.js';
import { DecoderFeed } from './decoder-feed.js';
import type { Frame, MiniGop } from './frame.js';
import type { VideoRoute } from './video-route.js';

/** Passes on what one decoder needs in order to show every kept frame at its output time. */
export class EncodeRoute implements VideoRoute {
  readonly copiedFrames = 0;
  encodedFrames = 0;
  unfitFrames = 0;
  readonly #feed: DecoderFeed;
  readonly #originFlicks: number;
  /** The first entry point, for as long as the decoder has been sent nothing. */
  #sample: Packet | undefined;
  #hasSent = false;
  #followsCut = false;
  #isRewound = false;

  constructor(
    readonly stream: VideoStream,
    originFlicks: number,
    carrier: MessageCarrier | undefined,
  ) {
    this.#feed = new DecoderFeed({ carrier });
    this.#originFlicks = originFlicks;
  }

  take(miniGop: MiniGop): DecoderPacket[] {
    const shown = new Map<Frame, number>();
    for (const frame of miniGop.inDisplayOrder) {
      if (frame.outputFlicks !== undefined) shown.set(frame, this.#originFlicks + frame.outputFlicks);
    }
    this.encodedFrames += shown.size;
    this.unfitFrames += [...shown.keys()].filter(({ traits }) => !traits.isCopyable).length;
    const packets = this.#feed.offer(miniGop, shown);
    this.#hasSent ||= packets.length > 0;
    const [{ packet, traits }] = miniGop.inDecodeOrder;
    if (this.#hasSent) this.#sample = undefined;
    else if (traits.entry) this.#sample ??= { ...packet, pts: 1, data: traits.entry.toRestart() };
    const startsAnew = this.#followsCut && !this.#isRewound && this.#feed.sentCount === packets.length;
    this.#followsCut = miniGop.inDisplayOrder.at(-1)?.outputFlicks === undefined;
    return startsAnew ? packets.map((packet, at) => (at === 0 ? { ...packet, startsAnew } : packet)) : packets;
  }

  rewind(): Packet[] {
    this.#feed.jump();
    this.#isRewound = true;
    return [];
  }

  /** ffmpeg fails on a stream whose format it never learns, so one with nothing to show gets a frame of lead-in. */
  finish(): Packet[] {
    return this.#sample ? [this.#sample] : [];
  }
}

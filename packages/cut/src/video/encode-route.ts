import type { Packet } from '@hushcut/nut';
import type { MessageCarrier } from '../codecs/message-carrier.js';
import type { DecoderPacket } from '../items.js';
import type { VideoTrack } from '../video-track.js';
import { DecoderFeed } from './decoder-feed.js';
import { markCountOf } from './dissolve.js';
import { isMarked, type MiniGop, type VideoRoute } from './frame.js';

/** Passes on what one decoder needs in order to show every kept frame at its output time. */
export class EncodeRoute implements VideoRoute {
  readonly #feed: DecoderFeed;
  /** The first entry point, for as long as the decoder has been sent nothing. */
  #sample: Packet | undefined;
  #hasSent = false;
  #followsCut = false;
  #isRewound = false;

  constructor(track: VideoTrack, carrier: MessageCarrier | undefined) {
    this.#feed = new DecoderFeed({ carrier, markCount: markCountOf(track) });
  }

  take(miniGop: MiniGop): DecoderPacket[] {
    const packets = this.#feed.offer(miniGop, (frame) => frame.outputFlicks ?? (isMarked(frame) ? 0 : undefined));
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

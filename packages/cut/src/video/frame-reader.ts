import type { Packet, VideoStream } from '@hushcut/nut';
import type { Bitstream } from '../codecs/bitstream.js';
import { RpuCarrier } from '../codecs/dolby-vision/rpu-carrier.js';
import { MessageCarrier } from '../codecs/message-carrier.js';
import { bitstreamFor } from '../codecs/registry.js';
import { CutError } from '../error.js';
import type { VideoTrack } from '../video-track.js';
import type { MiniGop } from './frame.js';
import { MiniGopSplitter } from './mini-gop-splitter.js';

/** Checks one track's aligned packets, and gives them back as frames in mini-GOPs. */
export class FrameReader {
  readonly bitstream: Bitstream;
  readonly carrier: MessageCarrier | undefined;
  readonly #splitter: MiniGopSplitter;
  readonly #rpus: RpuCarrier | undefined;
  #awaitsKeyframe = false;

  constructor(track: VideoTrack, stream: VideoStream) {
    this.bitstream = bitstreamFor(track.codec, stream, track.seams);
    this.carrier = MessageCarrier.open(track, stream);
    this.#splitter = new MiniGopSplitter(this.bitstream.reorderLimit);
    this.#rpus = track.seams?.dolbyVision && new RpuCarrier(stream);
  }

  /** Every frame that starts up to this time has arrived. */
  get knownFlicks(): number {
    return this.#splitter.knownFlicks;
  }

  /** Undefined if the packet is left out: with `onDamage`, an unsound one is, with all that depend on it. */
  add(packet: Packet, onDamage?: (error: CutError) => void): MiniGop[] | undefined {
    if (this.#awaitsKeyframe && !packet.keyframe) return undefined;
    try {
      this.#awaitsKeyframe = false;
      const base = this.#rpus?.lift(packet) ?? { packet };
      return [...this.#splitter.add({ ...base, traits: this.bitstream.inspect(base.packet) })];
    } catch (error) {
      if (!onDamage || !(error instanceof CutError)) throw error;
      this.#awaitsKeyframe = true;
      onDamage(error);
      return undefined;
    }
  }

  /** The last frame lasts until `endFlicks`. */
  finish(endFlicks: number): MiniGop[] {
    return [...this.#splitter.finish(endFlicks)];
  }
}

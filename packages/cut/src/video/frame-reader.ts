import type { Packet, VideoStream } from '@hushcut/nut';
import { toSeconds } from '@hushcut/timeline';
import type { Bitstream } from '../codecs/bitstream.js';
import { RpuCarrier } from '../codecs/dolby-vision/rpu-carrier.js';
import { bitstreamFor } from '../codecs/registry.js';
import { CutError } from '../error.js';
import type { VideoTrack } from '../video-track.js';
import type { Frame, MiniGop } from './frame.js';

const MAX_MINI_GOP_FRAMES = 256;

/** Checks one track's packets, and finds their display order, and with it their ends and their mini-GOPs. */
export class FrameReader {
  readonly bitstream: Bitstream;
  readonly #rpus: RpuCarrier | undefined;
  /** Frames that a later one could still be shown before, by timestamp. */
  readonly #unordered: Frame[] = [];
  readonly #decoded: Frame[] = [];
  readonly #displayed: Frame[] = [];
  #last: Frame | undefined;
  #awaitsKeyframe = false;

  constructor({ codec, seams }: Pick<VideoTrack, 'codec' | 'seams'>, stream: VideoStream) {
    this.bitstream = bitstreamFor(codec, stream, seams);
    this.#rpus = seams?.dolbyVision && new RpuCarrier(stream);
  }

  /** Every frame that starts up to this time has arrived. */
  get knownFlicks(): number {
    return this.#last?.packet.pts ?? 0;
  }

  /** Undefined if the packet is left out: with `onDamage`, an unsound one is, with all that depend on it. */
  add(packet: Packet, onDamage?: (error: CutError) => void): MiniGop[] | undefined {
    if (this.#awaitsKeyframe && !packet.keyframe) return undefined;
    try {
      this.#awaitsKeyframe = false;
      const base = this.#rpus?.lift(packet) ?? { packet };
      this.#insert({ ...base, traits: this.bitstream.inspect(base.packet) });
      return this.#order(this.bitstream.reorderLimit);
    } catch (error) {
      if (!onDamage || !(error instanceof CutError)) throw error;
      this.#awaitsKeyframe = true;
      onDamage(error);
      return undefined;
    }
  }

  /** The last frame lasts until `endFlicks`. Any further packets are taken as a new stretch, at any time. */
  finish(endFlicks: number): MiniGop[] {
    const miniGops = this.#order(0);
    if (this.#last) this.#last.endFlicks = endFlicks;
    this.#last = undefined;
    return miniGops;
  }

  #insert(frame: Frame): void {
    const { pts } = frame.packet;
    const place = this.#unordered.findLastIndex(({ packet }) => packet.pts <= pts);
    const previous = this.#unordered[place] ?? this.#last;
    if ((previous && pts <= previous.packet.pts) || this.#decoded.length > MAX_MINI_GOP_FRAMES) {
      const near = toSeconds(pts).toFixed(1);
      throw new CutError('UNTRUSTED_PACKETS', `the video's timestamps repeat or run backward near ${near} s`);
    }
    this.#unordered.splice(place + 1, 0, frame);
    this.#decoded.push(frame);
  }

  #order(framesToKeep: number): MiniGop[] {
    const miniGops: MiniGop[] = [];
    for (const frame of this.#unordered.splice(0, this.#unordered.length - framesToKeep)) {
      if (this.#last) this.#last.endFlicks = frame.packet.pts;
      this.#last = frame;
      const count = this.#displayed.push(frame);
      if (this.#decoded.slice(0, count).some(({ packet }) => packet.pts > frame.packet.pts)) continue;
      const inDecodeOrder = this.#decoded.splice(0, count) as [Frame];
      miniGops.push({ inDecodeOrder, inDisplayOrder: this.#displayed.splice(0) });
    }
    return miniGops;
  }
}

import type { Packet, Rational, VideoStream } from '@hushcut/nut';
import type { Marking } from './h264/marking.js';

/** Rewrites a stream from an open entry point on, so that it needs nothing from before. Takes packets in decode order. */
export interface GopCloser {
  /** The packet as it must now be. The first is the entry point's `toRestart()`. */
  keep(data: Buffer): Buffer;
  /** Takes note of a leading or disposable frame that is left out. */
  drop(data: Buffer): void;
}

/** A frame at which decoding can begin. */
export interface EntryPoint {
  /** Its leading frames (later in decode order, shown earlier) need the group before. */
  readonly isOpen: boolean;
  /** A decoder in any state can go on here. If not, only a new decoder can start here. */
  readonly canFollowAnything: boolean;
  /** The packet with the parameter sets in force, for a stream that continues through it. */
  withParameterSets(): Buffer;
  /** The packet for a stream that starts again here, without its leading frames if it is open. */
  toRestart(): Buffer;
  /** A way to go on here after anything, where `canFollowAnything` is false but the stream can be rewritten. */
  close?(): GopCloser | undefined;
}

export interface FrameTraits {
  readonly entry?: EntryPoint;
  /** No other frame needs this one. It may turn true when the next packet is inspected. */
  readonly isDisposable: boolean;
  /** It fits the stream's header. After a change of size, say, it does not. */
  readonly isCopyable: boolean;
}

/** Where a seam's picture stands among the output's reference pictures. The counts start at an IDR picture, and do not wrap. */
export interface PicturePlace extends Marking {
  readonly number: number;
  readonly order: number;
  /** For a seam that starts with no keyframe: how far back in `number` the copied picture lies that it predicts from. */
  readonly anchor?: number;
  /** For HEVC: how far back in `order` each reference lies that a decoder keeps. It predicts from the first, the nearest. */
  readonly keeps?: readonly number[];
  /** The index of the picture that it predicts from, if that is a long-term reference. */
  readonly longTermReference?: number;
}

/**
 * Follows what the source refers to, so that a seam's pictures can stand in for those, and copying can go on. VP8, VP9
 * and AV1 have none: a frame takes probabilities or motion vectors from earlier ones, and not only samples.
 */
export interface StandIns {
  /** Takes every mini-GOP, in decode order. The other methods are about the last one. */
  follow(packets: readonly Buffer[]): void;
  /** The next frame in display order is encoded. `index` is its place in decode order, or -1 if it shows another picture. */
  place(index: number, start?: 'keyframe' | 'anchored'): PicturePlace;
  /** The mini-GOP is copied by other means: as it is, or with other numbers. */
  pass(isUnchanged: boolean): void;
  /** Whether a seam can start `anchored`: by predicting from the last frame that was copied. */
  readonly hasAnchor: boolean;
  /** Whether `copy` can go on through an open entry point, so that its leading frames need no seam. */
  readonly crossesOpenEntries?: boolean;
  /** Whether the source has had long-term references. A seam lasts for as long as one that was lost is in use. */
  readonly hasLongTermReferences?: boolean;
  /** The next frame in display order is left out. */
  skip(): void;
  /** The packets, rewritten to follow the stand-ins. Undefined, with nothing changed, if that cannot be done. */
  copy(): Buffer[] | undefined;
}

/** How re-encoded frames become part of a copied stream. */
export interface SeamRules {
  /** The source's header, declaring the seams' parameter sets too. */
  extradataWith(seam: VideoStream): Buffer | undefined;
  /** An encoder's packet in the source's framing, with its parameter sets. */
  adopt(packet: Packet, seam: VideoStream, place?: PicturePlace): Buffer;
  /** The source's header, and each of its packets, as the seams' decoder is to get them. */
  decoderExtradata?(): Buffer | undefined;
  forDecoder?(data: Buffer): Buffer;
  /** Takes every packet of the output in turn, and mends what may not stand side by side. */
  join?(packet: Packet, frameRate: Rational): Buffer;
  /** Present if `adopt` needs each picture's place. */
  standIns?(): StandIns | undefined;
}

/** One stream's bitstream rules. */
export interface Bitstream {
  /** The most frames that can come before a frame in decode order and after it in display order. */
  readonly reorderLimit: number;
  /** Absent if the codec cannot be spliced. */
  readonly seams?: SeamRules;
  /** For seams that run under the source's sequence header. `adopt` throws a `CutError` if one cannot. */
  readonly fittedSeams?: SeamRules;
  /** A recent packet's quantiser, on the bitstream's own scale, if it can be read. */
  quantiserOf?(data: Buffer): number | undefined;
  /** Call for every packet, in decode order. */
  inspect(packet: Packet): FrameTraits;
}

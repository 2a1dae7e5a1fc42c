import type { Packet, VideoStream } from '@hushcut/nut';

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
  /** No other frame needs this one. */
  readonly isDisposable: boolean;
  /** It fits the stream's header. After a change of size, say, it does not. */
  readonly isCopyable: boolean;
}

/** How re-encoded frames become part of a copied stream. */
export interface SeamRules {
  /** The source's header, declaring the seams' parameter sets too. */
  extradataWith(seam: VideoStream): Buffer | undefined;
  /** An encoder's packet in the source's framing, with its parameter sets. */
  adopt(packet: Packet, seam: VideoStream): Buffer;
  /** Takes every packet of the output in turn, and mends what may not stand side by side. */
  join?(packet: Packet): Buffer;
}

/** One stream's bitstream rules. */
export interface Bitstream {
  /** The most frames that can come before a frame in decode order and after it in display order. */
  readonly reorderLimit: number;
  /** Absent if the codec cannot be spliced. */
  readonly seams?: SeamRules;
  /** Call for every packet, in decode order. */
  inspect(packet: Packet): FrameTraits;
}

import type { NutHeader, NutItem, Packet } from '@hushcut/nut';
import type { Decision } from '@hushcut/timeline';
import type { PlacedFrame } from './audio/copy/codec.js';
import type { PicturePlace } from './codecs/bitstream.js';
import type { FrameMessage } from './codecs/message-carrier.js';

/** A decision on its way to the cutter, among the packets. */
export interface DecisionItem extends Decision {
  readonly kind: 'decision';
}

/** Consecutive frames of a copied sound track. They travel as one packet, since every stage pays by the packet. */
export interface FrameRun extends Packet {
  readonly frames: readonly PlacedFrame[];
  /** The track goes on in another format, and no more of its frames come. Encode the rest, or the cutter fails. */
  readonly isCutShort?: boolean;
}

/** What the cutter takes: the aligner's output, with decisions mixed in. */
export type CutterInput = NutItem | DecisionItem;

/** How finely the source is coded near a seam. */
export interface SourceQuality {
  /** The usual quantiser of its reference frames, on the bitstream's own scale. Absent if it cannot be read. */
  readonly quantiser?: number;
  readonly bitsPerPixel: number;
  /** Of the last keyframe alone, which shows how much detail the picture has. */
  readonly keyframeBitsPerPixel: number;
  /** Seams are likely to last seconds, so the encoder's speed counts for more than a few bytes. */
  readonly hasLongSeams?: boolean;
  /** The next keyframe may be far off, so that few other runs of the encoder can work meanwhile. */
  readonly hasLongGops?: boolean;
}

/** What goes with a frame whether it is copied or encoded. The splicer puts it in the packet. */
export interface Riders {
  /** Its Dolby Vision metadata, which has been taken out of the source's packet. */
  readonly rpu?: Buffer;
  messages?: readonly FrameMessage[];
}

/** A video packet on its way to the output. */
export interface PicturePacket extends Packet, Riders {}

/** A video packet on its way to a decoder. */
export interface DecoderPacket extends Packet {
  /** It follows a cut and needs no earlier packet, so another decoder can take over here. */
  readonly startsAnew?: boolean;
}

/** After this many more packets, a decoder has let go of a frame: it reorders up to 16, and its threads hold up to 8. */
export const FLUSH_PACKETS = 32;

/** A frame that a seam's encoder is given. */
export interface SeamFrame extends Riders {
  /** Its time there, in frames. For a shared encoder it is even if it starts a seam, and otherwise odd. */
  readonly slot: number;
  /** Its timestamp in the output. An anchor has none: it is a copied frame, for the encoder to predict from. */
  readonly pts?: number;
  /** Where the codec needs it. */
  readonly place?: PicturePlace;
}

/** More of a video stream's current seam. The first such item opens the seam. */
export interface SeamPart {
  readonly kind: 'seam';
  readonly streamIndex: number;
  /** For the seam's decoder, in decode order. Frames to show have even timestamps and lead-in frames odd ones. */
  readonly packets: readonly Packet[];
  /** The frames to show, in display order. */
  readonly frames: readonly SeamFrame[];
  /** Makes the frames from another input, in a run of its own. */
  readonly encode?: (job: { readonly input: AsyncIterable<NutItem> }) => AsyncIterable<NutItem>;
  /** Given with packets that need no earlier ones. Any run of the encoder can take these, and the seams that follow. */
  readonly sourceQuality?: SourceQuality;
}

export interface SeamEnd {
  readonly kind: 'seam-end';
  readonly streamIndex: number;
  /** The run of the encoder is kept for more seams. If not, the next seam needs a new one. */
  readonly keepsEncoder?: boolean;
}

/** What the cutter emits. Seams appear only when it copies video. */
export type CutterOutput = NutHeader | PicturePacket | DecoderPacket | SeamPart | SeamEnd;

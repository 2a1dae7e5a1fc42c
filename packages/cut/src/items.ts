import type { NutHeader, NutItem, Packet } from '@hushcut/nut';
import type { Decision } from '@hushcut/timeline';

/** A decision on its way to the cutter, among the packets. */
export interface DecisionItem extends Decision {
  readonly kind: 'decision';
}

/** What the cutter takes: the aligner's output, with decisions mixed in. */
export type CutterInput = NutItem | DecisionItem;

/** More of a video stream's current seam. The first such item opens the seam. */
export interface SeamPart {
  readonly kind: 'seam';
  readonly streamIndex: number;
  /** For the seam's decoder, in decode order. Frames to show have even timestamps and lead-in frames odd ones. */
  readonly packets: readonly Packet[];
  /** The output timestamps of the frames to show, in display order. */
  readonly shownPts: readonly number[];
}

export interface SeamEnd {
  readonly kind: 'seam-end';
  readonly streamIndex: number;
}

/** What the cutter emits. Seams appear only when it copies video. */
export type CutterOutput = NutHeader | Packet | SeamPart | SeamEnd;

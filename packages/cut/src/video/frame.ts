import type { Packet } from '@hushcut/nut';
import type { FrameTraits } from '../codecs/bitstream.js';
import type { CutterOutput, Riders } from '../items.js';

/** A video packet, timed in flicks, and what has been learnt about it. */
export interface Frame extends Riders {
  readonly packet: Packet;
  readonly traits: FrameTraits;
  /** Where the next frame in display order starts, once that is known. */
  endFlicks?: number;
  /** Its timestamp in the output. Absent for a frame that is cut, or not yet placed. */
  outputFlicks?: number;
  /** Present if a dissolve needs it decoded, whether it is kept or not. `dissolve.ts` lists the marks. */
  mark?: number;
}

/**
 * The shortest run of frames that is unbroken both in decode order and in display order: a P frame with the B frames
 * shown before it, say. Copying can stop after any mini-GOP, and nowhere else.
 */
export interface MiniGop {
  readonly inDecodeOrder: readonly [Frame, ...Frame[]];
  readonly inDisplayOrder: readonly Frame[];
}

/** What becomes of one track's frames once their fate is known. */
export interface VideoRoute {
  take(miniGop: MiniGop): Iterable<CutterOutput>;
  /** The next mini-GOP is an earlier entry point. */
  rewind(): Iterable<CutterOutput>;
  finish(): Iterable<CutterOutput>;
}

export const isKept = (frame: Frame): boolean => frame.outputFlicks !== undefined;

export const isMarked = (frame: Frame): boolean => frame.mark !== undefined;

/** Whether the frame follows the mini-GOP's first in decode order, but is shown before it. */
export function isLeading(frame: Frame, miniGop: MiniGop): boolean {
  return frame.packet.pts < miniGop.inDecodeOrder[0].packet.pts;
}

/** How many frames a decoder must hold back to show the mini-GOP in order. */
export function reorderDepth({ inDecodeOrder: frames }: MiniGop): number {
  const overtaken = frames.map(({ packet }, index) => frames.filter((f, i) => i < index && f.packet.pts > packet.pts));
  return Math.max(...overtaken.map(({ length }) => length));
}

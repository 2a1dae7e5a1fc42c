import { FrameFlag, MAX_INT32 } from '../format/constants.js';
import type { Packet, Rational } from '../types.js';
import type { FieldWriter } from './field-writer.js';

/** The longest run of frames between startcodes. */
export const MAX_DISTANCE_BYTES = 32768;
export const MAX_FRAME_HEADER_BYTES = 22;
/** How many low bits stand for a pts that is near the one before. */
export const PTS_LOW_BITS = 14;
const PTS_LOW_RANGE = 1 << PTS_LOW_BITS;
/** ffmpeg 4.1 cuts a frame's stored pts to 32 bits, but reads all of a syncpoint's. */
export const MAX_FULL_PTS = MAX_INT32 - PTS_LOW_RANGE;

const EXPLICIT = FrameFlag.streamId | FrameFlag.codedPts | FrameFlag.sizeMsb;
/** The flags of frame codes 0 to 5; the others are invalid. A fuller table would save about four bytes a frame. */
const FRAME_CODES = [
  FrameFlag.invalid,
  EXPLICIT,
  EXPLICIT | FrameFlag.key,
  EXPLICIT | FrameFlag.checksum,
  EXPLICIT | FrameFlag.checksum | FrameFlag.key,
  EXPLICIT | FrameFlag.checksum | FrameFlag.coded,
];
const CODED_FLAGS_CODE = 5;

export function writeFrameCodes(out: FieldWriter): void {
  const run = (flags: number, length: number): void => {
    // Six fields: pts delta, size multiplier, stream, first size, reserved count and the run's length.
    out.unsigned(flags).unsigned(6).signed(0).unsigned(1).unsigned(0).unsigned(0).unsigned(0).unsigned(length);
  };
  for (const flags of FRAME_CODES) run(flags, 1);
  // The startcode prefix is not counted.
  run(FrameFlag.invalid, 255 - FRAME_CODES.length);
}

interface HeldFrame {
  readonly pts: number;
  /** For a keyframe, the byte offset of the syncpoint before it; otherwise 0. */
  readonly entryOffset: number;
}

/** Writes the headers of one stream's frames, and remembers what the next ones depend on. */
export class Track {
  /** One second: a frame whose pts moves further gets a checksum. */
  readonly maxPtsDistance: number;
  /** Absent after a syncpoint that does not carry this stream's pts, until its next frame. */
  lastPts: number | undefined;
  /** Whether its last frame was an end of relevance. */
  ended = false;
  /** Whether its last frame depended on others. */
  isMidGroup = false;
  maxPts = 0;
  maxDts = 0;
  /** Byte offset of the syncpoint before the latest keyframe that decoding has reached; 0 when there is none. */
  entryOffset = 0;
  /** The timestamps in a decoder's reorder buffer, latest first. The one that leaves it is the dts. */
  readonly #held: HeldFrame[] = [];

  constructor(
    readonly timeBase: Rational,
    readonly timeBaseId: number,
    readonly decodeDelay: number,
  ) {
    this.maxPtsDistance = Math.ceil(timeBase.den / timeBase.num);
  }

  /** Whether the low bits are enough to restore this pts. */
  isNear(pts: number): boolean {
    return this.lastPts !== undefined && Math.abs(pts - this.lastPts) < PTS_LOW_RANGE / 2;
  }

  /** The pts must be near the last one, or at most `MAX_FULL_PTS`. `storedBytes` includes any side data. */
  writeFrameHeader(out: FieldWriter, packet: Packet, storedBytes: number, hasSideData: boolean): void {
    const { streamIndex, pts, keyframe, endOfRelevance } = packet;
    // No pts leans on a syncpoint in another stream's time, so none depends on how the reader converts that time.
    const distance = this.lastPts === undefined ? Infinity : Math.abs(pts - this.lastPts);
    const rareFlags = (endOfRelevance ? FrameFlag.endOfRelevance : 0) | (hasSideData ? FrameFlag.sideData : 0);
    const guarded = rareFlags !== 0 || distance > this.maxPtsDistance || storedBytes > 2 * MAX_DISTANCE_BYTES;
    const start = out.length;
    if (rareFlags) out.byte(CODED_FLAGS_CODE).unsigned(rareFlags | (keyframe ? FrameFlag.key : 0));
    else out.byte(1 + (keyframe ? 1 : 0) + (guarded ? 2 : 0));
    out.unsigned(streamIndex);
    out.unsigned(this.isNear(pts) ? pts & (PTS_LOW_RANGE - 1) : pts + PTS_LOW_RANGE);
    out.unsigned(storedBytes);
    if (guarded) out.checksum(start);
  }

  /** The value of `maxDts` once a frame with this pts is added. */
  maxDtsWith(pts: number): number {
    if (this.#held.length < this.decodeDelay) return this.maxDts;
    return Math.max(this.maxDts, Math.min(pts, this.#held.at(-1)?.pts ?? pts));
  }

  add(pts: number, keyframe: boolean, syncpointOffset: number): void {
    this.lastPts = pts;
    this.isMidGroup = !keyframe;
    this.maxPts = Math.max(this.maxPts, pts);
    let frame: HeldFrame | undefined = { pts, entryOffset: keyframe ? syncpointOffset : 0 };
    if (this.decodeDelay > 0) {
      this.#held.splice(this.#held.findLastIndex((held) => held.pts > pts) + 1, 0, frame);
      frame = this.#held.length > this.decodeDelay ? this.#held.pop() : undefined;
    }
    if (!frame) return;
    this.maxDts = Math.max(this.maxDts, frame.pts);
    this.entryOffset = Math.max(this.entryOffset, frame.entryOffset);
  }
}

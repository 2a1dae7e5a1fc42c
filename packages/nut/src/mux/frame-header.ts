import { FrameFlag, MAX_INT32 } from '../format/constants.js';
import type { Packet } from '../types.js';
import type { FieldWriter } from './field-writer.js';
import type { Track } from './track.js';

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

/** Whether the low bits are enough to restore this pts. */
export function isNearLastPts(pts: number, { lastPts }: Track): boolean {
  return lastPts !== undefined && Math.abs(pts - lastPts) < PTS_LOW_RANGE / 2;
}

/** The pts must be near the last one, or at most `MAX_FULL_PTS`. `storedBytes` includes any side data. */
export function writeFrameHeader(
  out: FieldWriter,
  { streamIndex, pts, keyframe, endOfRelevance }: Packet,
  track: Track,
  storedBytes: number,
  hasSideData: boolean,
): void {
  // No pts leans on a syncpoint in another stream's time, so none depends on how the reader converts that time.
  const distance = track.lastPts === undefined ? Number.POSITIVE_INFINITY : Math.abs(pts - track.lastPts);
  const rareFlags = (endOfRelevance ? FrameFlag.endOfRelevance : 0) | (hasSideData ? FrameFlag.sideData : 0);
  const guarded = rareFlags !== 0 || distance > track.maxPtsDistance || storedBytes > 2 * MAX_DISTANCE_BYTES;
  const start = out.length;
  if (rareFlags) out.byte(CODED_FLAGS_CODE).unsigned(rareFlags | (keyframe ? FrameFlag.key : 0));
  else out.byte(1 + (keyframe ? 1 : 0) + (guarded ? 2 : 0));
  out.unsigned(streamIndex);
  out.unsigned(isNearLastPts(pts, track) ? pts & (PTS_LOW_RANGE - 1) : pts + PTS_LOW_RANGE);
  out.unsigned(storedBytes);
  if (guarded) out.checksum(start);
}

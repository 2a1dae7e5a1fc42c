import { FrameFlag, MAX_PTS } from '../format/constants.js';
import type { FieldReader } from './field-reader.js';
import type { FrameCode, MainHeader } from './main-header.js';
import type { StreamHeader } from './stream-header.js';

export interface FrameHeader {
  readonly flags: number;
  readonly streamIndex: number;
  readonly pts: number;
  /** The start of the payload, which is not stored. */
  readonly elision: Buffer | undefined;
  readonly storedBytes: number;
}

const MAX_ELIDED_FRAME_BYTES = 4096;

/** Moves the stream's clock only once the whole header is read, so that a partial one can be read again. */
export function readFrameHeader(
  reader: FieldReader,
  frameCode: number,
  main: MainHeader,
  streams: readonly StreamHeader[],
): FrameHeader {
  const code = main.frameCodes[frameCode] as FrameCode;
  if (code.flags & FrameFlag.invalid) reader.damaged(`${frameCode} is not one of this stream's frame codes`);
  const flags = code.flags & FrameFlag.coded ? code.flags ^ reader.unsigned() : code.flags;
  const streamIndex = flags & FrameFlag.streamId ? reader.unsigned() : code.streamIndex;
  const codedPts = flags & FrameFlag.codedPts ? reader.exact() : undefined;
  const size = code.sizeBase + (flags & FrameFlag.sizeMsb ? reader.unsigned() * code.sizeMultiplier : 0);
  if (flags & FrameFlag.matchTime) reader.signed();
  const elisionIndex = flags & FrameFlag.elisionIndex ? reader.unsigned() : code.elisionIndex;
  const reservedCount = flags & FrameFlag.reserved ? reader.unsigned() : code.reservedCount;
  for (let i = 0; i < reservedCount; i++) reader.unsigned();
  if (flags & FrameFlag.checksum) reader.checksum();

  const { clock } = streams[streamIndex] ?? reader.damaged(`a frame belongs to the unknown stream ${streamIndex}`);
  const elision = main.elisions[size > MAX_ELIDED_FRAME_BYTES ? 0 : elisionIndex];
  if (!elision || elision.length > size) reader.damaged('a frame names an elision header that it cannot have');
  const pts = codedPts === undefined ? clock.fromDelta(code.ptsDelta) : clock.fromCoded(codedPts);
  if (!(flags & FrameFlag.checksum)) {
    // ffmpeg leaves side data out of the size that calls for a checksum.
    const oversized = size > 2 * main.maxDistanceBytes && !(flags & FrameFlag.sideData);
    if (oversized || Math.abs(pts - clock.lastPts) > clock.maxPtsDistance) {
      reader.damaged('a frame lacks the checksum that its size or pts calls for');
    }
  }
  if (!(pts >= 0 && pts <= MAX_PTS)) {
    reader.fail('NUT_UNSUPPORTED', `a pts of stream ${streamIndex} is outside 0 to 2^53. Start the input at zero.`);
  }
  clock.lastPts = pts;
  return {
    flags,
    streamIndex,
    pts,
    elision: elision.length > 0 ? elision : undefined,
    storedBytes: size - elision.length,
  };
}

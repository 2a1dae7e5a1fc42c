import { FrameFlag, MAX_INT32, MAX_STREAMS, MAX_TIME_BASES, STARTCODE_PREFIX } from '../format/constants.js';
import type { Rational } from '../rational.js';
import type { FieldReader } from './field-reader.js';

/** What a frame's first byte stands for. */
export interface FrameCode {
  readonly flags: number;
  readonly streamIndex: number;
  readonly ptsDelta: number;
  readonly sizeMultiplier: number;
  readonly sizeBase: number;
  readonly reservedCount: number;
  readonly elisionIndex: number;
}

export interface MainHeader {
  readonly version: number;
  readonly streamCount: number;
  /** The longest run of frames between startcodes. Infinite with ffmpeg's `-syncpoints none`. */
  readonly maxDistanceBytes: number;
  readonly timeBases: readonly Rational[];
  readonly frameCodes: readonly FrameCode[];
  /** Common first bytes of payloads, which frames leave out. The first is empty. */
  readonly elisions: readonly Buffer[];
}

const NO_SYNCPOINTS = 2;

export function readMainHeader(reader: FieldReader): MainHeader {
  const version = reader.unsigned();
  if (version < 2 || version > 4) {
    reader.fail('NUT_UNSUPPORTED', `version ${version} is unknown. Write the input as NUT version 3 or 4.`);
  }
  if (version > 3) reader.unsigned(); // minor version
  const streamCount = reader.ranged('stream count', 1, MAX_STREAMS);
  const maxDistanceBytes = Math.min(reader.unsigned(), 65536);
  const timeBases = Array.from({ length: reader.ranged('time base count', 1, MAX_TIME_BASES) }, () => ({
    num: reader.ranged('time base numerator', 1, MAX_INT32),
    den: reader.ranged('time base denominator', 1, MAX_INT32),
  }));
  const frameCodes = readFrameCodes(reader);
  const elisions = [Buffer.alloc(0)];
  const elisionCount = reader.bytesLeft > 0 ? reader.ranged('elision header count', 0, 127) : 0;
  for (let i = 0; i < elisionCount; i++) elisions.push(Buffer.from(reader.blob()));
  const flags = version > 3 && reader.bytesLeft > 0 ? reader.unsigned() : 0;
  return {
    version,
    streamCount,
    maxDistanceBytes: flags & NO_SYNCPOINTS ? Number.POSITIVE_INFINITY : maxDistanceBytes,
    timeBases,
    frameCodes,
    elisions,
  };
}

function readFrameCodes(reader: FieldReader): FrameCode[] {
  const codes: FrameCode[] = [];
  // A run that leaves one of these out inherits it from the run before.
  let [ptsDelta, sizeMultiplier, streamIndex, elisionIndex] = [0, 1, 0, 0];
  while (codes.length < 255) {
    const flags = reader.unsigned();
    const fieldCount = reader.unsigned();
    if (fieldCount > 0) ptsDelta = reader.signed();
    if (fieldCount > 1) sizeMultiplier = reader.unsigned();
    if (fieldCount > 2) streamIndex = reader.unsigned();
    const firstSize = fieldCount > 3 ? reader.unsigned() : 0;
    const reservedCount = fieldCount > 4 ? reader.unsigned() : 0;
    const runLength = fieldCount > 5 ? reader.unsigned() : sizeMultiplier - firstSize;
    if (fieldCount > 6) reader.signed(); // match time
    if (fieldCount > 7) elisionIndex = reader.unsigned();
    for (let field = 8; field < fieldCount; field++) reader.unsigned();
    if (runLength < 1 || codes.length + runLength > 255) reader.damaged('the frame codes do not add up to 256');
    for (let i = 0; i < runLength; i++) {
      codes.push({
        flags,
        streamIndex,
        ptsDelta,
        sizeMultiplier,
        sizeBase: firstSize + i,
        reservedCount,
        elisionIndex,
      });
    }
  }
  return codes.toSpliced(STARTCODE_PREFIX, 0, { ...(codes[0] as FrameCode), flags: FrameFlag.invalid });
}

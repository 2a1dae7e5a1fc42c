import { FrameFlag, MAX_PTS } from '../format/constants.js';
import { packetOfPieces } from '../payload.js';
import type { Packet, Rational } from '../types.js';
import type { ByteQueue } from './byte-queue.js';
import { FieldReader } from './field-reader.js';
import type { FrameCode, MainHeader, StreamClock } from './headers.js';

const MAX_ELIDED_FRAME_BYTES = 4096;
/** From this size, an allocation comes fresh from the system. No such frame has an elision header. */
const MIN_SCATTERED_BYTES = 128 * 1024;

export type FrameHead = ReturnType<typeof readFrameHead>;

// A pts that a number cannot hold comes out not finite.
export const toExactNumber = (ticks: bigint): number => (ticks > MAX_PTS ? Infinity : Number(ticks));
const fromDelta = ({ lastPts }: StreamClock, delta: number): number =>
  delta > MAX_PTS - lastPts ? Infinity : lastPts + delta;

function fromCoded(clock: StreamClock, coded: number | bigint): number {
  const range = 1 << clock.lowBitCount;
  if (typeof coded === 'bigint') return toExactNumber(coded - BigInt(range));
  if (coded >= range) return coded - range;
  // Only the low bits are stored: take the match nearest the last pts. `&` keeps the low bits of any exact integer.
  const mask = range - 1;
  const reach = mask >> 1;
  return fromDelta(clock, ((coded - (clock.lastPts & mask) + reach) & mask) - reach);
}

/** Moves the stream's clock only once the whole head is read, so that a partial one can be read again. */
export function readFrameHead(reader: FieldReader, main: MainHeader, clocks: readonly StreamClock[]) {
  const frameCode = reader.byte();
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

  const clock = clocks[streamIndex] ?? reader.damaged(`a frame belongs to the unknown stream ${streamIndex}`);
  // The start of the payload, which is not stored.
  const elision = main.elisions[size > MAX_ELIDED_FRAME_BYTES ? 0 : elisionIndex];
  if (!elision || elision.length > size) reader.damaged('a frame names an elision header that it cannot have');
  const pts = codedPts === undefined ? fromDelta(clock, code.ptsDelta) : fromCoded(clock, codedPts);
  // ffmpeg leaves side data out of the size that calls for a checksum.
  const oversized = size > 2 * main.maxDistanceBytes && !(flags & FrameFlag.sideData);
  if (!(flags & FrameFlag.checksum) && (oversized || Math.abs(pts - clock.lastPts) > clock.maxPtsDistance)) {
    reader.damaged('a frame lacks the checksum that its size or pts calls for');
  }
  if (!(pts >= 0 && pts <= MAX_PTS)) {
    reader.fail('NUT_UNSUPPORTED', `a pts of stream ${streamIndex} is outside 0 to 2^53. Start the input at zero.`);
  }
  clock.lastPts = pts;
  return { flags, streamIndex, pts, elision, bodyBytes: size - elision.length };
}

/** Takes a frame's body. `offset` is where errors point. */
export function takePacket(input: ByteQueue, head: FrameHead, timeBases: readonly Rational[], offset: number): Packet {
  const { flags, streamIndex, pts, elision, bodyBytes } = head;
  const keyframe = (flags & FrameFlag.key) !== 0;
  if (bodyBytes >= MIN_SCATTERED_BYTES && !(flags & (FrameFlag.sideData | FrameFlag.endOfRelevance))) {
    return packetOfPieces({ kind: 'packet', streamIndex, pts, keyframe }, input.takePieces(bodyBytes));
  }
  let data = input.take(bodyBytes);
  let extras: Partial<Packet> | undefined;
  if (flags & FrameFlag.sideData) {
    const reader = new FieldReader(data, 0, data.length, offset);
    for (const list of ['sideData', 'values']) {
      const entries = reader.values(timeBases);
      if (entries.length > 0) extras = { ...extras, [list]: Object.fromEntries(entries) };
    }
    data = data.subarray(reader.bytesRead);
  }
  if (elision.length > 0) data = Buffer.concat([elision, data]);
  if (flags & FrameFlag.endOfRelevance) extras = { ...extras, endOfRelevance: true };
  const packet: Packet = { kind: 'packet', streamIndex, pts, keyframe, data };
  return extras ? { ...packet, ...extras } : packet;
}

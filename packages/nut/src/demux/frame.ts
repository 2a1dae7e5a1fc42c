import { FrameFlag } from '../format/constants.js';
import { packetOfPieces } from '../payload.js';
import type { Rational } from '../rational.js';
import type { Packet } from '../types.js';
import { KeptBody, ScatteredBody } from './body.js';
import { FieldReader } from './field-reader.js';
import type { FrameHeader } from './frame-header.js';
import { readValues } from './values.js';

/** From this size, an allocation comes fresh from the system. No such frame has an elision header. */
const MIN_SCATTERED_BYTES = 128 * 1024;

export function frameBody({ flags, storedBytes, elision }: FrameHeader): KeptBody | ScatteredBody {
  const scattered = storedBytes >= MIN_SCATTERED_BYTES && !(flags & (FrameFlag.sideData | FrameFlag.endOfRelevance));
  return scattered ? new ScatteredBody(storedBytes) : new KeptBody(storedBytes, elision?.length);
}

/** `offset` is where errors point. */
export function toPacket(
  { flags, streamIndex, pts, elision }: FrameHeader,
  body: KeptBody | ScatteredBody,
  timeBases: readonly Rational[],
  offset: number,
): Packet {
  const keyframe = (flags & FrameFlag.key) !== 0;
  if (body instanceof ScatteredBody && body.pieces.length > 1) {
    return packetOfPieces({ kind: 'packet', streamIndex, pts, keyframe }, body.pieces);
  }
  let data = body instanceof ScatteredBody ? (body.pieces[0] as Buffer) : body.bytes;
  let extras: Partial<Packet> | undefined;
  if (flags & FrameFlag.sideData) {
    const reader = new FieldReader(data, elision?.length ?? 0, data.length, offset);
    const [sideData, values] = [readValues(reader, timeBases), readValues(reader, timeBases)];
    extras = {
      ...(sideData.length > 0 && { sideData: Object.fromEntries(sideData) }),
      ...(values.length > 0 && { values: Object.fromEntries(values) }),
    };
    data = data.subarray(reader.bytesRead);
  }
  if (elision) data.set(elision);
  if (flags & FrameFlag.endOfRelevance) extras = { ...extras, endOfRelevance: true };
  const packet: Packet = { kind: 'packet', streamIndex, pts, keyframe, data };
  return extras ? { ...packet, ...extras } : packet;
}

import { STREAM_TYPES, Startcode } from '../format/constants.js';
import { lowestTerms } from '../format/time.js';
import type { Rational } from '../rational.js';
import type { NutHeader } from '../types.js';
import { FieldWriter } from './field-writer.js';
import { MAX_DISTANCE_BYTES, PTS_LOW_BITS, writeFrameCodes } from './frame-header.js';
import { encodeInfo, type Warn } from './info.js';
import type { TimeBases } from './time-bases.js';
import type { Track } from './track.js';

/** The main header, stream headers and info packets: the set that opens the file and is repeated in it. */
export function encodeHeaders(header: NutHeader, tracks: readonly Track[], timeBases: TimeBases, warn: Warn): Buffer {
  const info = encodeInfo(header, timeBases, warn);
  const out = new FieldWriter().packet(Startcode.main, mainHeader(header.version ?? 3, tracks.length, timeBases.list));
  for (const [index, track] of tracks.entries()) out.packet(Startcode.stream, streamHeader(track, index));
  for (const body of info) out.packet(Startcode.info, body);
  return out.take();
}

function mainHeader(version: number, streamCount: number, timeBases: readonly Rational[]): Buffer {
  const out = new FieldWriter().unsigned(version);
  if (version > 3) out.unsigned(1); // minor version
  out.unsigned(streamCount).unsigned(MAX_DISTANCE_BYTES);
  out.unsigned(timeBases.length);
  for (const { num, den } of timeBases) out.unsigned(num).unsigned(den);
  writeFrameCodes(out);
  // No elision headers. ffmpeg rejects every frame when this count is left out.
  out.unsigned(0);
  if (version > 3) out.unsigned(0); // flags
  return out.take();
}

function streamHeader({ stream, timeBaseId, maxPtsDistance }: Track, index: number): Buffer {
  const out = new FieldWriter().unsigned(index).unsigned(STREAM_TYPES.indexOf(stream.type));
  out.blob(Buffer.from(stream.fourcc, 'latin1')).unsigned(timeBaseId).unsigned(PTS_LOW_BITS).unsigned(maxPtsDistance);
  out.unsigned(stream.decodeDelay ?? 0);
  out.unsigned(0); // stream flags
  out.blob(stream.extradata ?? Buffer.alloc(0));
  if (stream.type === 'video') {
    const aspect = stream.sampleAspect ? lowestTerms(stream.sampleAspect) : { num: 0, den: 0 };
    out.unsigned(stream.width).unsigned(stream.height).unsigned(aspect.num).unsigned(aspect.den);
    out.unsigned(0); // colour space: unknown
  } else if (stream.type === 'audio') {
    out.unsigned(stream.sampleRate).unsigned(1).unsigned(stream.channels);
  }
  return out.take();
}

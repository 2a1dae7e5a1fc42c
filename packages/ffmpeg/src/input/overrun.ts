import { type Feed, repeatedFeed } from './feed.js';
import { MAX_HEADER_BYTES, readSoundHeader, type SoundHeader } from './sound-header.js';
import { countSoundBytes, MAX_TRAILER_BYTES, MIN_OVERRUN_BYTES, startsTrailer } from './trailer.js';

/** A 32-bit size starts again from zero here. */
const WRAP_BYTES = 2 ** 32;
const READ_BYTES = 2 ** 20;
/** A whole number of samples, for any depth and up to eight channels. */
const BLOCK_BYTES = 20_160;

/** From a file or a Buffer. */
type Read = (position: number, length: number) => Buffer | Promise<Buffer>;

async function findSoundEnd(read: Read, header: SoundHeader, sizeBytes: number): Promise<number> {
  for (let end = header.soundEnd; end <= sizeBytes; end += WRAP_BYTES) {
    const next = await read(end, MIN_OVERRUN_BYTES);
    if (next.length < MIN_OVERRUN_BYTES || startsTrailer(header, next, end)) return end;
  }
  const from = Math.max(header.soundEnd, sizeBytes - MAX_TRAILER_BYTES);
  return from + countSoundBytes(header, await read(from, sizeBytes - from), true);
}

/** Recorders reserve room ahead, so one that is interrupted may leave hours of zeros. Returns about where they begin. */
async function findZeroTail(read: Read, start: number, end: number): Promise<number> {
  const zeros = Buffer.alloc(READ_BYTES);
  let position = end;
  for (let isBlank = true; isBlank && position > start; ) {
    const length = Math.min(READ_BYTES, position - start);
    const bytes = await read(position - length, length);
    isBlank = bytes.equals(zeros.subarray(0, length));
    position -= isBlank ? length : length - 1 - bytes.findLastIndex(Boolean);
  }
  if (end - position < READ_BYTES) return end;
  const blocks = Math.max(1, Math.ceil((position - start) / BLOCK_BYTES));
  return Math.min(end, start + blocks * BLOCK_BYTES);
}

/**
 * Sound that goes on past the size that its header states. ffmpeg would stop there, and would first search the rest
 * for chunks, eight bytes at a time if it is zeros. So it is fed the sound with another header, and without a tail of
 * zeros. Undefined for any other input.
 */
export async function overrunFeed(read: Read, sizeBytes: number): Promise<Feed | undefined> {
  const header = readSoundHeader(await read(0, Math.min(sizeBytes, MAX_HEADER_BYTES)));
  if (!header || header.soundEnd >= sizeBytes) return undefined;
  const soundEnd = await findSoundEnd(read, header, sizeBytes);
  if (soundEnd - header.soundEnd < MIN_OVERRUN_BYTES) return undefined;
  const fedEnd = await findZeroTail(read, header.soundStart, soundEnd);
  const feed = repeatedFeed(async function* () {
    yield header.unsized;
    for (let at = header.soundStart; at < fedEnd; at += READ_BYTES) yield read(at, Math.min(READ_BYTES, fedEnd - at));
  });
  return { ...feed, hasOverrun: true, soundBytes: soundEnd - header.soundStart, omitsZeros: fedEnd < soundEnd };
}

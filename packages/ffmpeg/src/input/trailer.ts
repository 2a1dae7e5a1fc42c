import { chunkBytes, chunkId, type SoundHeader } from './sound-header.js';

/** Fewer bytes than this past the stated end are padding. It is also enough to tell a chunk by. */
export const MIN_OVERRUN_BYTES = 256;
/** How much may follow the sound, and be told from it, when the header does not say where the sound ends. */
export const MAX_TRAILER_BYTES = 16 * 2 ** 20;
/** Sound now and then spells four letters, but hardly ever goes on with so small a number. */
const MAX_UNKNOWN_CHUNK_BYTES = 2 ** 20;

const KNOWN_CHUNK =
  'LIST|list|id3 |ID3 |cue |smpl|bext|iXML|axml|_PMX|JUNK|junk|PAD |FLLR|MARK|COMT|ANNO|NAME|APPL|info|free';
/** Taggers append these to any file, with no chunk around them. */
const BARE_TAG = 'ID3[\\x02-\\x04]\\x00|APETAGEX';
const KNOWN_START = new RegExp(`${BARE_TAG}|${KNOWN_CHUNK}`, 'g');
const STARTS_KNOWN = new RegExp(`^(${KNOWN_START.source})`);
const STARTS_TAG = new RegExp(`^(${BARE_TAG})`);
const PRINTABLE_ID = /^[ -~]{4}$/;
const ID3V1_BYTES = 128;

const isId3v1 = (bytes: Buffer, offset: number): boolean =>
  bytes.length - offset === ID3V1_BYTES && chunkId(bytes, offset).startsWith('TAG');

/** Whether `bytes`, which lie at `position` where the sound should end, begin a chunk or a tag. */
export function startsTrailer({ form, fileEnd = 0 }: SoundHeader, bytes: Buffer, position: number): boolean {
  if (!form) return false;
  // Not every writer pads the sound as it should.
  return [0, (form.alignBytes - (position % form.alignBytes)) % form.alignBytes].some((offset) => {
    if (STARTS_KNOWN.test(bytes.toString('latin1', offset, offset + 8))) return true;
    if (offset + form.headerBytes > bytes.length || !PRINTABLE_ID.test(chunkId(bytes, offset))) return false;
    const size = form.bodyBytes(bytes, offset);
    // Sound that gives way to digital silence is followed by a size of zero.
    if (size === 0) return PRINTABLE_ID.test(chunkId(bytes, offset + form.headerBytes));
    return size <= MAX_UNKNOWN_CHUNK_BYTES || position + size <= fileEnd;
  });
}

function chunksReachEnd({ form }: SoundHeader, bytes: Buffer, start: number, isFileEnd: boolean): boolean {
  if (!form) return false;
  let offset = start;
  while (offset + form.headerBytes <= bytes.length) {
    if (STARTS_TAG.test(bytes.toString('latin1', offset, offset + 8)) || isId3v1(bytes, offset)) {
      return bytes.length - start <= MAX_TRAILER_BYTES;
    }
    if (!PRINTABLE_ID.test(chunkId(bytes, offset))) return false;
    offset += chunkBytes(form, bytes, offset);
  }
  return isFileEnd ? offset > start && offset - bytes.length < form.alignBytes : offset - start <= MAX_TRAILER_BYTES;
}

/**
 * How many of `bytes` are sound: all that come before a run of chunks that lasts to their end. Unless the file ends
 * there, the rest is only in doubt.
 */
export function countSoundBytes(header: SoundHeader, bytes: Buffer, isFileEnd: boolean): number {
  for (const { index } of bytes.toString('latin1').matchAll(KNOWN_START)) {
    if (chunksReachEnd(header, bytes, index, isFileEnd)) return index;
  }
  const last = Math.max(0, bytes.length - ID3V1_BYTES);
  return !isFileEnd || isId3v1(bytes, last) ? last : bytes.length;
}

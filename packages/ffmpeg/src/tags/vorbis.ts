import type { FileHandle } from 'node:fs/promises';
import { littleEndian, readAt, writeAt } from '../file.js';
import { id3Bytes } from './id3.js';
import type { StoredTag } from './stored.js';

/** Holds the place of a comment's length, inside the value of the comment before. */
const SPLIT = '\x1e'.repeat(4);
/** The comments that ffmpeg has another name for. */
const RENAMED = { comment: 'DESCRIPTION', album_artist: 'ALBUMARTIST', track: 'TRACKNUMBER', disc: 'DISCNUMBER' };
const PAGE_HEADER_BYTES = 27;
const CHECKSUM_AT = 22;
const COMMENT_BLOCK = 4;

function* oggPages(rest: Buffer): Generator<{ page: Buffer; body: Buffer }> {
  while (rest.toString('latin1', 0, 4) === 'OggS') {
    const bodyAt = PAGE_HEADER_BYTES + (rest[PAGE_HEADER_BYTES - 1] ?? 0);
    const end = rest.subarray(PAGE_HEADER_BYTES, bodyAt).reduce((sum, size) => sum + size, bodyAt);
    if (end <= rest.length) yield { page: rest.subarray(0, end), body: rest.subarray(bodyAt, end) };
    rest = rest.subarray(end);
  }
}

/** The views of `head` that hold the comments of a FLAC, or of an Ogg of one track, from the vendor's name on. */
function commentPieces(head: Buffer): Buffer[] {
  const [, first, ...more] = Array.from(oggPages(head), ({ body }) => body);
  // In Ogg, FLAC's packet opens with the header of a block.
  const magicBytes = /^(OpusTags|.vorbis|.{4})/s.exec(first?.toString('latin1', 0, 8) ?? '')?.[0].length;
  if (first) return [first.subarray(magicBytes), ...more];
  for (let at = id3Bytes(head) + 4; at + 4 <= head.length; at += 4 + head.readUIntBE(at + 1, 3)) {
    if ((head.readUInt8(at) & 127) === COMMENT_BLOCK) return [head.subarray(at + 4)];
  }
  return [];
}

/** The vendor's name and then each comment, a byte to a character. None unless `head` holds them all. */
function readFields(head: Buffer): string[] {
  const bytes = Buffer.concat(commentPieces(head));
  const fields: string[] = [];
  for (let at = 0, count = 0; fields.length <= count; ) {
    const end = at + 4 + (at + 4 <= bytes.length ? bytes.readUInt32LE(at) : 0);
    const isVendor = fields.push(bytes.toString('latin1', at + 4, end)) === 1;
    at = isVendor ? end + 4 : end;
    if (at > bytes.length) return [];
    if (isVendor) count = bytes.readUInt32LE(end);
  }
  return fields;
}

/** The first bytes of a file, with its comments. A cover may be among them. */
export async function readCommentHead(file: FileHandle, sizeBytes = 2 ** 17): Promise<Buffer> {
  const head = await readAt(file, 0, sizeBytes);
  const isEnough = head.length < sizeBytes || sizeBytes >= 2 ** 27 || readFields(head).length > 0;
  return isEnough ? head : readCommentHead(file, 4 * sizeBytes);
}

/** The comments that come more than once. ffprobe joins their values, or keeps one of COMMENT and DESCRIPTION. */
export function repeatedComments(head: Buffer): StoredTag[] {
  const byName = new Map<string, string[]>();
  for (const field of readFields(head).slice(1)) {
    const [, id, value = ''] = /^(?!METADATA_BLOCK|ENCODER=)([^=]+)=(.+)/is.exec(field) ?? [];
    const name = Object.entries(RENAMED).find(([, own]) => own === id?.toUpperCase())?.[0] ?? id?.toLowerCase();
    if (name)
      byName
        .set(name, byName.get(name) ?? [])
        .get(name)
        ?.push(Buffer.from(value, 'latin1').toString());
  }
  const repeated = [...byName].filter(([, values]) => values.length > 1);
  return repeated.map(([name, values]) => ({ kind: 'unfit', id: 'comment', name, body: Buffer.alloc(0), values }));
}

/** ffmpeg holds one tag of a name. This value is as long as the comments that `splitComments` makes of it. */
export const joinComments = (name: string, values: readonly string[]): string =>
  values.join(`${SPLIT}${Object.entries(RENAMED).find(([known]) => known === name.toLowerCase())?.[1] ?? name}=`);

function oggChecksum(page: Buffer): number {
  let crc = 0;
  for (const byte of page) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  }
  return crc;
}

/** Divides the joined comments of a finished file. Nothing else in it moves. */
export async function splitComments(file: FileHandle): Promise<void> {
  const head = await readCommentHead(file);
  const fields = readFields(head).flatMap((field) => field.split(SPLIT));
  const [vendor, ...comments] = fields.map((field) => [littleEndian(field.length), Buffer.from(field, 'latin1')]);
  let rest = Buffer.concat(vendor ? [...vendor, littleEndian(comments.length), ...comments.flat()] : []);
  for (const piece of commentPieces(head)) rest = rest.subarray(rest.copy(piece));
  for (const { page } of oggPages(head)) {
    page.writeInt32LE(oggChecksum(page.fill(0, CHECKSUM_AT, CHECKSUM_AT + 4)), CHECKSUM_AT);
  }
  await writeAt(file, head, 0);
}

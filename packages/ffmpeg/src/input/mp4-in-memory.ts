import { HushcutError } from '../error.js';

interface Box {
  readonly type: string;
  readonly start: number;
  readonly contentStart: number;
  readonly end: number;
}

const FIRST_BOXES = /^(ftyp|wide|free|skip|mdat)$/;
const ON_THE_WAY_TO_OFFSETS = ['trak', 'mdia', 'minf', 'stbl'];

/** The whole boxes from `start` on, up to the first that is not whole. */
function* boxes(bytes: Buffer, start = 0, end = bytes.length): Generator<Box> {
  while (start + 8 <= end) {
    const stated = bytes.readUInt32BE(start);
    const contentStart = start + (stated === 1 ? 16 : 8);
    if (contentStart > end) return;
    const size = stated === 1 ? Number(bytes.readBigUInt64BE(start + 8)) : stated || end - start;
    if (start + size < contentStart || start + size > end) return;
    yield { type: bytes.toString('latin1', start + 4, start + 8), start, contentStart, end: start + size };
    start += size;
  }
}

/** A copy of the index, for when it stands at `newStart`. Undefined if an offset then outgrows its field. */
function movedIndex(bytes: Buffer, moov: Box, newStart: number): Buffer | undefined {
  const index = Buffer.from(bytes.subarray(moov.start, moov.end));
  // A last box may state no size.
  if (index.readUInt32BE(0) === 0) index.writeUInt32BE(index.length);
  const inside = (parents: Box[]): Box[] => parents.flatMap((box) => [...boxes(index, box.contentStart, box.end)]);
  let parents = [...boxes(index)];
  for (const name of ON_THE_WAY_TO_OFFSETS) parents = inside(parents).filter(({ type }) => type === name);
  const tables = inside(parents).filter(({ type }) => type === 'stco' || type === 'co64');
  for (const { type, contentStart, end } of tables) {
    const fieldBytes = type === 'stco' ? 4 : 8;
    // Node reads up to 48 bits as a number, which is more than any Buffer holds.
    const usedBytes = Math.min(fieldBytes, 6);
    // After version, flags and entry_count.
    for (let fieldEnd = contentStart + 8 + fieldBytes; fieldEnd <= end; fieldEnd += fieldBytes) {
      const offset = index.readUIntBE(fieldEnd - usedBytes, usedBytes);
      if (offset < newStart || offset >= moov.start) continue;
      if (offset + index.length >= 2 ** (8 * usedBytes)) return undefined;
      index.writeUIntBE(offset + index.length, fieldEnd - usedBytes, usedBytes);
    }
  }
  // A compressed index shows no table.
  return tables.length > 0 ? index : undefined;
}

/**
 * The parts of a whole input, in an order that can be read without seeking: the index of an MP4 or MOV is moved before
 * its media. Only the index is copied, and `bytes` is left as it is.
 */
export function withIndexFirst(bytes: Buffer, name: string): Buffer[] {
  if (!FIRST_BOXES.test(bytes.toString('latin1', 4, 8))) return [bytes];
  let mdat: Box | undefined;
  for (const box of boxes(bytes)) {
    if (box.type === 'mdat') mdat ??= box;
    if (box.type !== 'moov') continue;
    if (!mdat) return [bytes];
    const index = movedIndex(bytes, box, mdat.start);
    if (!index) {
      const cause = `${name} is an MP4 whose index is at the end and cannot be moved`;
      throw new HushcutError('INPUT_NEEDS_SEEKING', `${cause}.\nSave it, and give the file by name.`);
    }
    return [bytes.subarray(0, mdat.start), index, bytes.subarray(mdat.start, box.start), bytes.subarray(box.end)];
  }
  // HEIF and AVIF pictures have boxes too, but no index.
  if (/^(avif|hei|mif1)/.test(bytes.toString('latin1', 8, 12))) return [bytes];
  throw missingIndex(name);
}

export function missingIndex(name: string, options?: ErrorOptions): HushcutError {
  return new HushcutError(
    'NOT_MEDIA',
    `${name} is an MP4 without its index, so none of it can be read.\nIt was cut short or is still being written; get the whole file.`,
    options,
  );
}

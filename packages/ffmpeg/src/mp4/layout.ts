import { HushcutError } from '@hushcut/error';
import { withFile } from '../file.js';
import { type Box, topBoxes, walkBoxes } from './boxes.js';
import { chapterTracks, movieWithin, shiftChunkOffsets } from './movie.js';

const opensWithBox = (bytes: Buffer): boolean => /^(ftyp|wide|free|skip|mdat)$/.test(bytes.toString('latin1', 4, 8));

const indexOrMedia = (boxes: Iterable<Box>): string | undefined =>
  [...boxes].find(({ type }) => type === 'moov' || type === 'mdat')?.type;

/** Whether these first bytes are an MP4 or MOV whose media comes before its index, so that reading it takes a seek. */
export function hasIndexAtEnd(head: Buffer): boolean {
  return head.toString('latin1', 4, 8) === 'ftyp' && indexOrMedia(walkBoxes(head)) === 'mdat';
}

export async function hasIndexFirst(path: string): Promise<boolean> {
  return indexOrMedia(await withFile(path, 'r', topBoxes)) === 'moov';
}

/**
 * The parts of a whole input, in an order that can be read without seeking: the index of an MP4 or MOV is moved before
 * its media. Only the index is copied, and `bytes` is left as it is.
 */
export function withIndexFirst(bytes: Buffer, name: string): Buffer[] {
  if (!opensWithBox(bytes)) return [bytes];
  const movie = movieWithin(bytes);
  // HEIF and AVIF pictures have boxes too, but no index.
  if (!movie && /^(avif|hei|mif1)/.test(bytes.toString('latin1', 8, 12))) return [bytes];
  if (!movie) throw missingIndex(name);
  const mdat = [...walkBoxes(bytes.subarray(0, movie.start))].find(({ type }) => type === 'mdat');
  if (!mdat) return [bytes];
  if (!shiftChunkOffsets(movie, movie.bytes.length, mdat.start, movie.start)) {
    const cause = `${name} is an MP4 whose index is at the end and cannot be moved`;
    throw new HushcutError('INPUT_NEEDS_SEEKING', `${cause}.\nSave it, and give the file by name.`);
  }
  return [
    bytes.subarray(0, mdat.start),
    movie.bytes,
    bytes.subarray(mdat.start, movie.start),
    bytes.subarray(movie.end),
  ];
}

/** The places of the tracks that hold a whole MP4's chapters. */
export const chapterTracksOf = (bytes: Buffer): number[] =>
  opensWithBox(bytes) ? chapterTracks(movieWithin(bytes)) : [];

export function missingIndex(name: string, options?: ErrorOptions): HushcutError {
  return new HushcutError(
    'NOT_MEDIA',
    `${name} is an MP4 without its index, so none of it can be read.\nIt was cut short or is still being written; get the whole file.`,
    options,
  );
}

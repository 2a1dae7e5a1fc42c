import type { FileHandle } from 'node:fs/promises';
import { readAt, withFile } from '../file.js';
import { type Box, box, numbers, topBoxes } from './boxes.js';
import { Movie } from './movie.js';
import { findSampleEntry, type PictureBox } from './picture.js';

const MOVE_BYTES = 4 * 2 ** 20;
const UTF8_TYPE = 1;

export type TagList = readonly (readonly [name: string, value: string])[];

/** A box to put last in the innermost of `parents`, which run from the index inwards. */
interface Addition {
  readonly parents: readonly Box[];
  readonly bytes: Buffer;
}

/**
 * QuickTime's metadata box, where phones put their tags: a list of names, and a list of values that refer to them by
 * number. ffmpeg can write such tags only in place of the ordinary ones and the cover.
 */
function metaBox(tags: TagList): Buffer {
  const names = tags.map(([name]) => box('mdta', Buffer.from(name)));
  const values = tags.map(([, value], index) => box(index + 1, box('data', numbers(UTF8_TYPE, 0), Buffer.from(value))));
  const handler = box('hdlr', numbers(0, 0), Buffer.from('mdta'), Buffer.alloc(14));
  return box('meta', handler, box('keys', numbers(0, tags.length), ...names), box('ilst', ...values));
}

/** What gives a track those of `boxes` that it lacks. */
function pictureAdditions(movie: Movie, trackIndex: number, boxes: readonly PictureBox[]): Addition[] {
  const entry = findSampleEntry(movie, trackIndex);
  if (!entry) return [];
  const missing = boxes.filter(({ type }) => !entry.boxes.some((present) => present.type === type));
  return missing.map(({ type, body }) => ({ parents: [movie.root, ...entry.path], bytes: box(type, body) }));
}

/** A write that meets a full disk may be short, and only the next one fails. */
async function writeAt(file: FileHandle, bytes: Buffer, offsetBytes: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, bytes.length - done, offsetBytes + done)).bytesWritten;
  }
}

async function makeRoom(file: FileHandle, atBytes: number, sizeBytes: number, signal?: AbortSignal): Promise<void> {
  const buffer = Buffer.alloc(MOVE_BYTES);
  for (let end = (await file.stat()).size; end > atBytes; end -= MOVE_BYTES) {
    signal?.throwIfAborted();
    const start = Math.max(atBytes, end - MOVE_BYTES);
    await file.read(buffer, 0, end - start, start);
    await writeAt(file, buffer.subarray(0, end - start), start + sizeBytes);
  }
}

/** The grown index. The sizes in `index` are changed in place. */
function withAdditions(index: Buffer, additions: readonly Addition[]): Buffer {
  const endOf = ({ parents }: Addition): number => (parents.at(-1) as Box).end;
  const pieces: Buffer[] = [];
  let from = 0;
  for (const addition of additions.toSorted((a, b) => endOf(a) - endOf(b) || b.parents.length - a.parents.length)) {
    for (const { start } of addition.parents) {
      index.writeUInt32BE(index.readUInt32BE(start) + addition.bytes.length, start);
    }
    pieces.push(index.subarray(from, endOf(addition)), addition.bytes);
    from = endOf(addition);
  }
  return Buffer.concat([...pieces, index.subarray(from)]);
}

/**
 * Adds keyed tags to a finished file's index, and to each of its first tracks the `pictures` boxes that it lacks.
 * False, with the file untouched, if it is fragmented or cannot take more.
 */
export function addToIndex(
  path: string,
  { tags, pictures }: { readonly tags: TagList; readonly pictures: readonly (readonly PictureBox[])[] },
  signal?: AbortSignal,
): Promise<boolean> {
  return withFile(path, 'r+', async (file) => {
    const boxes = await topBoxes(file);
    const moov = boxes.find(({ type }) => type === 'moov');
    if (!moov || boxes.some(({ type }) => type === 'moof')) return false;
    const movie = new Movie(await readAt(file, moov.start, moov.end - moov.start));
    const additions = pictures.flatMap((wanted, trackIndex) => pictureAdditions(movie, trackIndex, wanted));
    if (tags.length > 0) additions.push({ parents: [movie.root], bytes: metaBox(tags) });
    if (additions.length === 0) return true;

    const addedBytes = additions.reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (!movie.shiftChunkOffsets(addedBytes, moov.end, Number.POSITIVE_INFINITY)) return false;
    await makeRoom(file, moov.end, addedBytes, signal);
    await writeAt(file, withAdditions(movie.bytes, additions), moov.start);
    return true;
  });
}

import type { FileHandle } from 'node:fs/promises';
import { growRange, readAt } from '../file.js';
import { missingTags, type StoredTag, type TagList } from '../tags/stored.js';
import { type Box, box, topBoxes } from './boxes.js';
import { keyedTagsBox, readItems } from './items.js';
import { Movie } from './movie.js';
import { findSampleEntry, type PictureBox } from './picture.js';

interface IndexAdditions {
  readonly keyedTags: TagList;
  readonly items: readonly StoredTag[];
  /** These two are for each of the first tracks. */
  readonly languages: readonly string[];
  readonly pictures: readonly (readonly PictureBox[])[];
}

/** A box to put last in the innermost of `parents`, which run from the index inwards. */
interface Addition {
  readonly parents: readonly Box[];
  readonly bytes: Buffer;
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

/** Adds what a finished file's index lacks. False, with the file untouched, if it is fragmented or cannot take more. */
export async function addToIndex(file: FileHandle, wanted: IndexAdditions, signal?: AbortSignal): Promise<boolean> {
  const boxes = await topBoxes(file);
  const moov = boxes.find(({ type }) => type === 'moov');
  if (!moov || boxes.some(({ type }) => type === 'moof')) return false;
  const movie = new Movie(await readAt(file, moov.start, moov.end - moov.start));
  const additions = wanted.pictures.flatMap((picture, trackIndex): Addition[] => {
    const entry = findSampleEntry(movie, trackIndex);
    if (!entry) return [];
    // A colour profile stands beside the colour tags, in a box of the same type.
    const missing = picture.filter(({ type }) => type === 'colr' || entry.boxes.every((own) => own.type !== type));
    return missing.map(({ type, body }) => ({ parents: [movie.root, ...entry.path], bytes: box(type, body) }));
  });
  if (wanted.keyedTags.length > 0) additions.push({ parents: [movie.root], bytes: keyedTagsBox(wanted.keyedTags) });
  const { path: parents, items } = readItems(movie);
  const inUserData = [movie.root, ...movie.find(movie.root, 'udta')];
  for (const { kind, id, body } of missingTags(wanted.items, items)) {
    additions.push({ parents: kind === 'udta' ? inUserData : parents, bytes: box(id, body) });
  }
  for (const [trackIndex, language] of wanted.languages.entries()) movie.fillInLanguage(trackIndex, language);
  if (additions.some((addition) => addition.parents.length === 0)) return false;

  const addedBytes = additions.reduce((sum, { bytes }) => sum + bytes.length, 0);
  if (!movie.shiftChunkOffsets(addedBytes, moov.end, Number.POSITIVE_INFINITY)) return false;
  await growRange(file, moov, withAdditions(movie.bytes, additions), signal);
  return true;
}

import type { FileHandle } from 'node:fs/promises';
import { growRange } from '../file.js';
import { missingTags, type StoredTag, type TagList } from '../tags/stored.js';
import { type Box, box, boxesIn, findBox } from './boxes.js';
import { itemListOf, keyedTagsBox, readItems } from './items.js';
import { fillInLanguage, isFragmented, readMovie, shiftChunkOffsets } from './movie.js';
import { type PictureBox, sampleEntryOf } from './picture.js';

interface IndexAdditions {
  readonly keyedTags: TagList;
  readonly items: readonly StoredTag[];
  /** These two are for each of the first tracks. */
  readonly languages: readonly string[];
  readonly pictures: readonly (readonly PictureBox[])[];
}

/** Puts each addition last in its parent. The sizes in `movie` are changed in place. */
function withAdditions(movie: Box, additions: readonly (readonly [parent: Box, bytes: Buffer])[]): Buffer {
  const pieces: Buffer[] = [];
  let from = 0;
  for (const [parent, bytes] of additions.toSorted(([a], [b]) => a.end - b.end || b.start - a.start)) {
    for (let outer: Box | undefined = parent; outer; outer = outer.parent) {
      outer.bytes.writeUInt32BE(outer.bytes.readUInt32BE() + bytes.length);
    }
    pieces.push(movie.bytes.subarray(from, parent.end - movie.start), bytes);
    from = parent.end - movie.start;
  }
  return Buffer.concat([...pieces, movie.bytes.subarray(from)]);
}

/** Adds what a finished file's index lacks. False, with the file untouched, if it is fragmented or cannot take more. */
export async function addToIndex(file: FileHandle, wanted: IndexAdditions, signal?: AbortSignal): Promise<boolean> {
  const movie = await readMovie(file);
  if (!movie || isFragmented(movie)) return false;
  const tracks = boxesIn(movie, 'trak');
  const additions = wanted.pictures.flatMap((picture, trackIndex): [Box, Buffer][] => {
    const entry = sampleEntryOf(tracks[trackIndex]);
    // A colour profile stands beside the colour tags, in a box of the same type.
    const missing = picture.filter(({ type }) => type === 'colr' || !findBox(entry, type));
    return entry ? missing.map(({ type, body }) => [entry, box(type, body)]) : [];
  });
  if (wanted.keyedTags.length > 0) additions.push([movie, keyedTagsBox(wanted.keyedTags)]);
  for (const { kind, id, body } of missingTags(wanted.items, readItems(movie))) {
    const parent = kind === 'udta' ? (findBox(movie, 'udta') ?? movie) : itemListOf(movie);
    if (!parent) return false;
    additions.push([parent, box(id, body)]);
  }
  for (const [trackIndex, language] of wanted.languages.entries()) fillInLanguage(tracks[trackIndex], language);

  const addedBytes = additions.reduce((sum, [, bytes]) => sum + bytes.length, 0);
  if (!shiftChunkOffsets(movie, addedBytes, movie.end)) return false;
  await growRange(file, movie, withAdditions(movie, additions), signal);
  return true;
}

import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../file.js';
import { type Box, boxesIn, findBox, topBoxes, walkBoxes } from './boxes.js';

// A movie is the index of an MP4 or MOV file: its whole `moov` box, in memory.

/** Node reads up to 48 bits as a number, which is more than any file holds. */
const MAX_NUMBER_BYTES = 6;
const NO_LANGUAGE = 0x7fff;

function asMovie(bytes: Buffer, start: number): Box {
  // A last box may state no size.
  if (bytes.readUInt32BE(0) === 0) bytes.writeUInt32BE(bytes.length);
  return walkBoxes(bytes, start).next().value;
}

export async function readMovie(file: FileHandle): Promise<Box | undefined> {
  const moov = (await topBoxes(file)).find(({ type }) => type === 'moov');
  return moov && asMovie(await readAt(file, moov.start, moov.end - moov.start), moov.start);
}

/** A copy, if these first bytes of a file hold all of it. */
export function movieWithin(head: Buffer): Box | undefined {
  for (const { type, bytes, start, end } of walkBoxes(head)) {
    if (type === 'moov' && end <= head.length) return asMovie(Buffer.from(bytes), start);
  }
  return undefined;
}

export const isFragmented = (movie: Box): boolean => Boolean(findBox(movie, 'mvex'));

export const sampleTableOf = (track: Box | undefined): Box | undefined => findBox(track, 'mdia', 'minf', 'stbl');

/** The places, among the tracks, of those that another names as its chapters. */
export function chapterTracks(movie: Box | undefined): number[] {
  const tracks = boxesIn(movie, 'trak');
  const lists = tracks.flatMap((track) => boxesIn(findBox(track, 'tref'), 'chap'));
  return tracks.flatMap((track, place) => {
    const header = findBox(track, 'tkhd')?.body;
    // track_ID follows two times, which version 1 makes twice as long.
    const id = header?.subarray(header[0] === 1 ? 20 : 12).subarray(0, 4);
    return id && lists.some(({ body }) => body.indexOf(id) % 4 === 0) ? place : [];
  });
}

/** In MOV, ffmpeg writes only the languages that it has a Macintosh code for, which `deu` and `swe` are not. */
export function fillInLanguage(track: Box | undefined, language: string): void {
  const field = findBox(track, 'mdia', 'mdhd')?.body.subarray(-4);
  const code = Buffer.from(language).reduce((sum, letter) => 32 * sum + (letter & 31), 0);
  if (/^(?!und)[a-z]{3}$/.test(language) && field?.readUInt16BE() === NO_LANGUAGE) field.writeUInt16BE(code);
}

/**
 * Follows the media between `start` and `end` of the file, which moves on by `byBytes`.
 * False if an offset then outgrows its field, or if there are none to see, as in a compressed index.
 */
export function shiftChunkOffsets(movie: Box, byBytes: number, start: number, end = Infinity): boolean {
  const tables = boxesIn(movie, 'trak')
    .flatMap((track) => boxesIn(sampleTableOf(track)))
    .filter(({ type }) => type === 'stco' || type === 'co64');
  for (const { type, body } of tables) {
    const fieldBytes = type === 'stco' ? 4 : 8;
    const usedBytes = Math.min(fieldBytes, MAX_NUMBER_BYTES);
    // After version, flags and entry_count.
    for (let fieldEnd = 8 + fieldBytes; fieldEnd <= body.length; fieldEnd += fieldBytes) {
      const offset = body.readUIntBE(fieldEnd - usedBytes, usedBytes);
      if (offset < start || offset >= end) continue;
      if (offset + byBytes >= 2 ** (8 * usedBytes)) return false;
      body.writeUIntBE(offset + byBytes, fieldEnd - usedBytes, usedBytes);
    }
  }
  return tables.length > 0;
}

import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../file.js';
import { type Box, boxesIn, topBoxes, walkBoxes } from './boxes.js';

/** Node reads up to 48 bits as a number, which is more than any file holds. */
const MAX_NUMBER_BYTES = 6;

/** The index of an MP4 or MOV file: its `moov` box, in memory. */
export class Movie {
  readonly bytes: Buffer;
  readonly root: Box;

  /** `bytes` is a whole box. */
  constructor(bytes: Buffer) {
    // A last box may state no size.
    if (bytes.readUInt32BE(0) === 0) bytes.writeUInt32BE(bytes.length);
    this.bytes = bytes;
    this.root = walkBoxes(bytes).next().value;
  }

  /** Undefined if the file has none. */
  static async read(file: FileHandle): Promise<Movie | undefined> {
    const moov = (await topBoxes(file)).find(({ type }) => type === 'moov');
    return moov && new Movie(await readAt(file, moov.start, moov.end - moov.start));
  }

  get isFragmented(): boolean {
    return this.#children(this.root, 'mvex').length > 0;
  }

  /** The places, among the tracks, of those that another names as its chapters. */
  get chapterTracks(): number[] {
    const tracks = this.#children(this.root, 'trak');
    const references = tracks.flatMap((track) => this.#children(track, 'tref'));
    const lists = references.flatMap((tref) => this.#children(tref, 'chap')).map((chap) => this.content(chap));
    return tracks.flatMap((track, place) => {
      const [header] = this.#children(track, 'tkhd').map((tkhd) => this.content(tkhd));
      // track_ID follows two times, which version 1 makes twice as long.
      const id = header?.subarray(header[0] === 1 ? 20 : 12).subarray(0, 4);
      return id && lists.some((list) => list.indexOf(id) % 4 === 0) ? place : [];
    });
  }

  content({ contentStart, end }: Box): Buffer {
    return this.bytes.subarray(contentStart, end);
  }

  /** The boxes from a track's own down to its sample table, and those in that table. None if it is missing. */
  sampleTable(trackIndex: number): { path: Box[]; tables: Box[] } {
    const path = this.#children(this.root, 'trak').slice(trackIndex, trackIndex + 1);
    for (const type of ['mdia', 'minf', 'stbl']) {
      const parent = path.at(-1);
      const child = parent && this.#children(parent, type)[0];
      if (!child) return { path: [], tables: [] };
      path.push(child);
    }
    return { path, tables: boxesIn(this.bytes, path.at(-1) as Box) };
  }

  /**
   * Follows the media between `start` and `end` of the file, which moves on by `byBytes`.
   * False if an offset then outgrows its field, or if there are none to see, as in a compressed index.
   */
  shiftChunkOffsets(byBytes: number, start: number, end: number): boolean {
    const tables = this.#children(this.root, 'trak')
      .flatMap((_, trackIndex) => this.sampleTable(trackIndex).tables)
      .filter(({ type }) => type === 'stco' || type === 'co64');
    for (const table of tables) {
      const fieldBytes = table.type === 'stco' ? 4 : 8;
      const usedBytes = Math.min(fieldBytes, MAX_NUMBER_BYTES);
      // After version, flags and entry_count.
      for (let fieldEnd = table.contentStart + 8 + fieldBytes; fieldEnd <= table.end; fieldEnd += fieldBytes) {
        const offset = this.bytes.readUIntBE(fieldEnd - usedBytes, usedBytes);
        if (offset < start || offset >= end) continue;
        if (offset + byBytes >= 2 ** (8 * usedBytes)) return false;
        this.bytes.writeUIntBE(offset + byBytes, fieldEnd - usedBytes, usedBytes);
      }
    }
    return tables.length > 0;
  }

  #children(parent: Box, wanted: string): Box[] {
    return boxesIn(this.bytes, parent).filter(({ type }) => type === wanted);
  }
}

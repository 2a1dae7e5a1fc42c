import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../file.js';
import { type Box, boxesIn, topBoxes, walkBoxes } from './boxes.js';

/** Node reads up to 48 bits as a number, which is more than any file holds. */
const MAX_NUMBER_BYTES = 6;
const NO_LANGUAGE = 0x7fff;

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

  /** Undefined unless these first bytes of a file hold all of it. */
  static within(head: Buffer): Movie | undefined {
    const moov = [...walkBoxes(head)].find(({ type, end }) => type === 'moov' && end <= head.length);
    return moov && new Movie(Buffer.from(head.subarray(moov.start, moov.end)));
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

  /** The first box of each of these types inside the one before. None if any is missing. */
  find(parent: Box | undefined, ...types: string[]): Box[] {
    const path: Box[] = [];
    for (const type of types) {
      const child = parent && this.#children(path.at(-1) ?? parent, type)[0];
      if (!child) return [];
      path.push(child);
    }
    return path;
  }

  /** Older versions of ffprobe do not report it. */
  trackName(trackIndex: number): string | undefined {
    const name = this.find(this.#children(this.root, 'trak')[trackIndex], 'udta', 'name').at(-1);
    return name && this.content(name).toString().replaceAll('\0', '');
  }

  /** In MOV, ffmpeg writes only the languages that it has a Macintosh code for, which `deu` and `swe` are not. */
  fillInLanguage(trackIndex: number, language: string): void {
    const header = this.find(this.#children(this.root, 'trak')[trackIndex], 'mdia', 'mdhd').at(-1);
    if (!header || !/^(?!und)[a-z]{3}$/.test(language)) return;
    const code = Buffer.from(language).reduce((sum, letter) => 32 * sum + (letter & 31), 0);
    if (this.bytes.readUInt16BE(header.end - 4) === NO_LANGUAGE) this.bytes.writeUInt16BE(code, header.end - 4);
  }

  /** The boxes from a track's own down to its sample table, and those in that table. None if it is missing. */
  sampleTable(trackIndex: number): { path: Box[]; tables: Box[] } {
    const track = this.#children(this.root, 'trak')[trackIndex];
    const path = this.find(track, 'mdia', 'minf', 'stbl');
    return track && path[2] ? { path: [track, ...path], tables: boxesIn(this.bytes, path[2]) } : { path, tables: [] };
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

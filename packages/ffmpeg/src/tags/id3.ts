import type { FileHandle } from 'node:fs/promises';
import { growRange, type Range, readAt } from '../file.js';
import { numbers } from '../mp4/boxes.js';
import { type Chapter, idOf, missingTags, nameOf, type StoredChapter, type StoredTag } from './stored.js';

const HEADER_BYTES = 10;
/** Frames that hold text behind a language, or behind a description. */
const HAS_LANGUAGE = /^(COMM?|USLT|ULT)$/;
const HAS_DESCRIPTION = /^(COMM?|USLT|ULT|TXXX?)$/;
/** A chapter's start and end, in milliseconds and then in bytes. */
const CHAPTER_TIMES_BYTES = 16;
const MAX_LISTED_CHAPTERS = 255;

type Frame = Pick<StoredTag, 'id' | 'body'>;

const readSize = (bytes: Buffer, base: number): number => bytes.reduce((size, byte) => base * size + byte, 0);
const synchsafe = (size: number): Buffer => Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 127));
const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
const resynchronised = (bytes: Buffer): Buffer => latin1(bytes.toString('latin1').replaceAll('\xff\0', '\xff'));

/** The length of the tag that these bytes open, or 0. */
export const id3Bytes = (head: Buffer): number =>
  head.toString('latin1', 0, 3) === 'ID3' ? HEADER_BYTES + readSize(head.subarray(6, HEADER_BYTES), 128) : 0;

function readStrings(bytes: Buffer, encoding: number | undefined): string[] {
  const utf16 = encoding === 2 || bytes[0] === 0xfe ? 'utf-16be' : 'utf-16le';
  const text = encoding ? new TextDecoder(encoding === 3 ? 'utf-8' : utf16).decode(bytes) : bytes.toString('latin1');
  return text.replaceAll('\ufeff', '').split('\0');
}

function describe({ id, body }: Frame): Pick<StoredTag, 'name' | 'values'> {
  if (id === 'CTOC') return { name: id, values: readContents(body).rest.length > 0 ? undefined : [] };
  if (id === 'PRIV') return { name: `id3v2_priv.${readStrings(body, 0)[0]}` };
  // A link is Latin-1, whatever its description is in.
  if (id.startsWith('W')) return { name: id, values: readStrings(body, 0).filter(Boolean).slice(-1) };
  if (!/^(T|MV|GRP1)/.test(id) && !HAS_LANGUAGE.test(id)) return { name: id };
  const strings = readStrings(body.subarray(HAS_LANGUAGE.test(id) ? 4 : 1), body[0]);
  const description = HAS_DESCRIPTION.test(id) && strings.shift();
  return { name: (id !== 'USLT' && description) || nameOf(id), values: strings.filter(Boolean) };
}

function* readFrames(bytes: Buffer, version: number): Generator<StoredTag> {
  const fieldBytes = version === 2 ? 3 : 4;
  for (let at = 0; /^[A-Z\d]{3,4}$/.test(bytes.toString('latin1', at, at + fieldBytes)); ) {
    const id = bytes.toString('latin1', at, at + fieldBytes);
    const size = bytes.subarray(at + fieldBytes, at + 2 * fieldBytes);
    const flags = version === 2 ? 0 : (bytes[at + 9] ?? 0);
    const start = at + (version === 2 ? 6 : HEADER_BYTES);
    // Some writers of version 4 state sizes as version 3 does.
    at = start + readSize(size, version === 4 && size.every((byte) => byte < 128) ? 128 : 256);
    if (at > bytes.length) return;
    const stored = bytes.subarray(start + (flags & 1 ? 4 : 0), at);
    const frame = { id, body: flags & 2 ? resynchronised(stored) : stored };
    // The other flags mean compression, encryption or a group.
    if (flags & ~3) yield { ...frame, kind: 'unfit', name: id };
    else yield { ...frame, kind: version === 2 ? 'unfit' : 'id3', ...describe(frame) };
  }
}

export function readId3(tag: Buffer): StoredTag[] {
  const [version = 0, , flags = 0] = tag.subarray(3);
  const stored = tag.subarray(HEADER_BYTES);
  const bytes = flags & 0x80 && version < 4 ? resynchronised(stored) : stored;
  const extendedHeaderBytes = flags & 0x40 ? readSize(bytes.subarray(0, 4), 128) + (version === 3 ? 4 : 0) : 0;
  return [...readFrames(bytes.subarray(extendedHeaderBytes), version)];
}

/** Synchronised lyrics, events and tempi: lists of things that each end in a time. */
export const isTimed = ({ kind, id }: StoredTag): boolean => kind === 'id3' && /^(SYLT|ETCO|SYTC)$/.test(id);

/** A timed frame with its times moved, and in milliseconds. `frameMs` is for one that counts MPEG frames. */
export function retimeFrame(tag: StoredTag, move: (ms: number) => number, frameMs = 1): StoredTag {
  if (!isTimed(tag)) return tag;
  const body = Buffer.from(tag.body);
  const isLyrics = tag.id === 'SYLT';
  const text = body[0] === 1 || body[0] === 2 ? '(?:..)*?\0\0' : '.*?\0';
  const [opening = ''] = new RegExp(isLyrics ? `^.{6}${text}` : '^.', 's').exec(body.toString('latin1')) ?? [];
  const entries = body.toString('latin1', opening.length).match(new RegExp(`${isLyrics ? text : '\xff*.'}.{4}`, 'gsy'));
  const unitAt = isLyrics ? 4 : 0;
  let end = opening.length;
  for (const { length } of entries ?? []) {
    end += length;
    body.writeUInt32BE(
      Math.round(move(body.readUInt32BE(end - 4) * (body[unitAt] === 1 ? frameMs : 1))) >>> 0,
      end - 4,
    );
  }
  body[unitAt] = 2;
  return { ...tag, body };
}

/** The ids that a table of contents lists, and the frames after them. */
function readContents(body: Buffer): { ids: string[]; rest: Buffer } {
  const countAt = body.indexOf(0) + 2;
  const ids = readStrings(body.subarray(countAt + 1), 0).slice(0, body[countAt]);
  return { ids, rest: body.subarray(ids.reduce((at, id) => at + id.length + 1, countAt + 1)) };
}

/** Gives the chapters that ffprobe found the frames that are in them. */
export function withChapterFrames(
  chapters: readonly StoredChapter[],
  frames: readonly StoredTag[],
  version = 4,
): StoredChapter[] {
  const listed = new Set(frames.flatMap(({ id, body }) => (id === 'CTOC' ? readContents(body).ids : [])));
  const byStart = new Map<number, Partial<StoredChapter>[]>();
  for (const { body } of frames.filter(({ id }) => id === 'CHAP')) {
    const timesAt = body.indexOf(0) + 1;
    const startMs = readSize(body.subarray(timesAt, timesAt + 4), 256);
    const stored = [...readFrames(body.subarray(timesAt + CHAPTER_TIMES_BYTES), version)];
    const isUnlisted = listed.size > 0 && !listed.has(body.toString('latin1', 0, timesAt - 1));
    byStart.set(startMs, [...(byStart.get(startMs) ?? []), { stored, isUnlisted }]);
  }
  return chapters.map((chapter) => ({ ...chapter, ...byStart.get(Math.round(1000 * chapter.startSeconds))?.shift() }));
}

const writeFrame = ({ id, body }: Frame, version: number): Buffer =>
  Buffer.concat([latin1(id), (version === 4 ? synchsafe : numbers)(body.length), Buffer.alloc(2), body]);

/** In Latin-1 or UTF-16, which every version has. */
export function textFrame([name, value]: readonly [string, string]): StoredTag {
  const id = idOf(name, 'id3') ?? 'TXXX';
  const strings = HAS_DESCRIPTION.test(id) ? [id === 'TXXX' ? name : '', value] : [value];
  const isWide = /[\u0100-\uffff]/.test(strings.join());
  const text = isWide ? Buffer.from(`\ufeff${strings.join('\0\ufeff')}`, 'utf16le') : latin1(strings.join('\0'));
  const body = Buffer.concat([Buffer.of(Number(isWide)), latin1(HAS_LANGUAGE.test(id) ? 'eng' : ''), text]);
  return { kind: 'id3', id, name, body };
}

export function pictureFrame(mimeType: string, pictureType: number, picture: Buffer): StoredTag {
  const body = Buffer.concat([latin1(`\0${mimeType}\0`), Buffer.of(pictureType, 0), picture]);
  return { kind: 'id3', id: 'APIC', name: 'APIC', body };
}

function chapterFrames(chapters: readonly Chapter[], contents: Frame | undefined, version: number): Frame[] {
  const frames = chapters.map(({ startMs, endMs, tags, stored = [] }, index) => {
    const own = stored.filter(({ kind }) => kind === 'id3');
    const inner = (own.length > 0 ? own : Object.entries(tags).map(textFrame)).map((each) => writeFrame(each, version));
    return { id: 'CHAP', body: Buffer.concat([latin1(`ch${index}\0`), numbers(startMs, endMs, -1, -1), ...inner]) };
  });
  const ids = chapters.flatMap(({ isUnlisted }, index) => (isUnlisted ? [] : latin1(`ch${index}\0`)));
  const listed = ids.slice(0, MAX_LISTED_CHAPTERS);
  const rest = contents ? [readContents(contents.body).rest] : [];
  // The flags say that it is the top table, and in order.
  const body = Buffer.concat([latin1('toc\0'), Buffer.of(3, listed.length), ...listed, ...rest]);
  return listed.length > 0 ? [{ id: 'CTOC', body }, ...frames] : frames;
}

/** What is to be added to the tag that ffmpeg wrote, if it wrote one. */
export interface Id3Additions {
  readonly frames: readonly StoredTag[];
  readonly chapters: readonly Chapter[];
  readonly version?: number;
}

/** A tag with the frames of `old` and those that it lacks. It is no shorter than `old`. */
export function grownId3(old: Buffer, { frames, chapters, version: wanted }: Id3Additions): Buffer {
  const version = old[3] ?? (wanted === 3 ? 3 : 4);
  const present = readId3(old);
  const contents = frames.find(({ id }) => id === 'CTOC');
  const added = missingTags(frames, present).filter(({ id }) => id !== 'CTOC');
  const all = [...present, ...added, ...chapterFrames(chapters, contents, version)];
  const body = Buffer.concat(all.map((frame) => writeFrame(frame, version)));
  // With a frame header's worth of padding, as some players need.
  const size = Math.max(old.length - HEADER_BYTES, body.length + HEADER_BYTES);
  return Buffer.concat([latin1('ID3'), Buffer.of(version, 0, 0), synchsafe(size), body], HEADER_BYTES + size);
}

/** For a file that opens with its tag. */
export async function addToId3(file: FileHandle, additions: Id3Additions, signal?: AbortSignal): Promise<void> {
  const range: Range = { start: 0, end: id3Bytes(await readAt(file, 0, HEADER_BYTES)) };
  await growRange(file, range, grownId3(await readAt(file, 0, range.end), additions), signal);
}

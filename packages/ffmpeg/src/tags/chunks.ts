import { isUtf8 } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import { littleEndian, readAt, writeAt } from '../file.js';
import { tagValue } from '../media/names.js';
import { numbers } from '../mp4/boxes.js';
import { grownId3, type Id3Additions } from './id3.js';
import type { Chapter, StoredChapter, StoredTag } from './stored.js';

const MAX_CHUNKS = 256;
const MAX_CHUNK_BYTES = 64 * 2 ** 20;
/** In RF64, it stands for a size in the chunk `ds64`. */
const LARGE = 0xffff_ffff;
const RF64_SIZES_AT = 20;

interface Chunk extends StoredTag {
  readonly start: number;
}

function chunk(kind: StoredTag['kind'], id: string, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  const size = (kind === 'aiff' ? numbers : littleEndian)(body.length);
  return Buffer.concat([Buffer.from(id, 'latin1'), size, body, Buffer.alloc(body.length % 2)]);
}

/** The chunks of a WAV or AIFF file. The sound, and any other that is very large, comes without its body. */
export async function readChunks(file: FileHandle): Promise<Chunk[]> {
  const head = await readAt(file, 0, RF64_SIZES_AT + 16);
  if (!/^((RIFF|RF64|BW64).{4}WAVE|FORM.{4}AIF[FC]).{24}/s.test(head.toString('latin1'))) return [];
  const kind = head.toString('latin1', 0, 4) === 'FORM' ? 'aiff' : 'wav';
  const { size: fileBytes } = await file.stat();
  const chunks: Chunk[] = [];
  for (let start = 12; start + 8 <= fileBytes && chunks.length < MAX_CHUNKS; ) {
    const header = await readAt(file, start, 8);
    const id = header.toString('latin1', 0, 4);
    const stated = kind === 'aiff' ? header.readUInt32BE(4) : header.readUInt32LE(4);
    const size = stated === LARGE ? Number(head.readBigUInt64LE(RF64_SIZES_AT + 8)) : stated;
    if (!/^[ -~]{4}$/.test(id) || start + 8 + size > fileBytes) break;
    const isRead = !/data|SSND/.test(id) && size <= MAX_CHUNK_BYTES;
    const body = await readAt(file, start + 8, isRead ? size : 0);
    chunks.push({ kind: isRead ? kind : 'unfit', id, name: id.trim(), body, start });
    start += 8 + size + (size % 2);
  }
  return chunks;
}

/** What the list `adtl` says of each cue point, by the point's id. */
function readNotes(chunks: readonly StoredTag[]): Map<number | undefined, StoredTag[]> {
  const list = chunks.find(({ id, body }) => id === 'LIST' && body.toString('latin1', 0, 4) === 'adtl')?.body;
  const notes = new Map<number | undefined, StoredTag[]>();
  for (let at = 4; list && at + 12 <= list.length; ) {
    const id = list.toString('latin1', at, at + 4);
    const size = list.readUInt32LE(at + 4);
    const cueId = list.readUInt32LE(at + 8);
    const note = { kind: 'wav', id, name: id, body: list.subarray(at + 12, at + 8 + size) } as const;
    notes.set(cueId, [...(notes.get(cueId) ?? []), note]);
    at += 8 + size + (size % 2);
  }
  return notes;
}

/** ffprobe makes each cue point last until the next. It is a marker, unless `ltxt` gives it a length. */
export function asMarkers(chapters: readonly StoredChapter[], chunks: readonly StoredTag[]): StoredChapter[] {
  const notes = readNotes(chunks);
  return chapters.map((chapter) => {
    const all = notes.get(chapter.id) ?? [];
    const stored = all.filter(({ id }) => id !== 'labl');
    // ffprobe reads labels only up to the first note of another kind.
    const label = `${all.find(({ id }) => id === 'labl')?.body ?? ''}`.split('\0')[0];
    const tags = label ? { title: label, ...chapter.tags } : chapter.tags;
    const sampleCount = stored.find(({ id, body }) => id === 'ltxt' && body.length >= 4)?.body.readUInt32LE(0) ?? 0;
    return { ...chapter, tags, stored, endSeconds: chapter.startSeconds + sampleCount / (chapter.timeBase?.den ?? 1) };
  });
}

function sampleRateOf(chunks: readonly StoredTag[]): number {
  const { id, body } = chunks.find(({ id, body }) => /fmt |COMM/.test(id) && body.length >= 14) ?? {};
  // AIFF's is a float of 80 bits.
  return id === 'COMM' && body
    ? body.readUInt32BE(10) * 2 ** (body.readUInt16BE(8) - 16_414)
    : (body?.readUInt32LE(4) ?? 0);
}

/** ffprobe does not list them. Each is an id, a place in samples, and a name behind its length. */
export function aiffMarkers(chunks: readonly StoredTag[]): StoredChapter[] {
  const markers: StoredChapter[] = [];
  for (let rest = chunks.find(({ id }) => id === 'MARK')?.body.subarray(2); rest && rest.length >= 8; ) {
    const name = rest.subarray(7, 7 + rest.readUInt8(6));
    const tags = { title: name.toString(isUtf8(name) ? 'utf8' : 'latin1') };
    const seconds = rest.readUInt32BE(2) / sampleRateOf(chunks);
    markers.push({ markerId: rest.readUInt16BE(0), startSeconds: seconds, endSeconds: seconds, tags });
    rest = rest.subarray(8 + name.length - (name.length % 2));
  }
  return markers;
}

function markChunks(markers: readonly Chapter[], samples: (ms: number) => number): Buffer[] {
  // Comments refer to a marker by its id, but those of joined parts may clash.
  const keepsIds = new Set(markers.map(({ markerId }) => markerId)).size === markers.length;
  const entries = markers.map(({ markerId = 0, startMs, tags }, index) => {
    const name = Buffer.from(tags.title ?? '').subarray(0, 255);
    const fields = [numbers(keepsIds ? markerId : index + 1, samples(startMs)).subarray(2), Buffer.of(name.length)];
    return Buffer.concat([...fields, name], 8 + name.length - (name.length % 2));
  });
  return [chunk('aiff', 'MARK', numbers(markers.length).subarray(2), Buffer.concat(entries))];
}

function cueChunks(markers: readonly Chapter[], samples: (ms: number) => number): Buffer[] {
  const points = markers.flatMap(({ startMs }, index) => [
    littleEndian(index + 1, samples(startMs)),
    Buffer.from('data'),
    littleEndian(0, 0, samples(startMs)),
  ]);
  const labels = markers.map(({ tags }, index) =>
    chunk('wav', 'labl', littleEndian(index + 1), Buffer.from(`${tagValue(tags, 'title') ?? ''}\0`)),
  );
  const notes = markers.flatMap(({ startMs, endMs, stored = [] }, index) =>
    stored.flatMap(({ kind, id, body }) => {
      const isRegion = id === 'ltxt' && body.subarray(0, 4).some(Boolean);
      const content = isRegion ? [littleEndian(samples(endMs - startMs)), body.subarray(4)] : [body];
      return kind === 'wav' ? chunk(kind, id, littleEndian(index + 1), ...content) : [];
    }),
  );
  const cues = chunk('wav', 'cue ', littleEndian(markers.length), Buffer.concat(points));
  return [cues, chunk('wav', 'LIST', Buffer.from('adtl'), Buffer.concat([...labels, ...notes]))];
}

/** Adds to the end of a finished WAV or AIFF. False, with the file untouched, if it cannot grow by that much. */
export async function addChunks(
  file: FileHandle,
  own: readonly StoredTag[],
  markers: readonly Chapter[],
  id3: Id3Additions | undefined,
): Promise<boolean> {
  const chunks = await readChunks(file);
  const [first] = chunks;
  if (!first) return false;
  const { kind } = first;
  const oldTag = id3 && chunks.slice(-1).find(({ id }) => id === 'ID3 ');
  const samples = (ms: number): number => Math.round((ms * sampleRateOf(chunks)) / 1000);
  const bytes = Buffer.concat([
    ...own.flatMap(({ id, body }) => (chunks.some((present) => present.id === id) ? [] : chunk(kind, id, body))),
    ...(markers.length > 0 ? (kind === 'aiff' ? markChunks : cueChunks)(markers, samples) : []),
    ...(id3 ? [chunk(kind, kind === 'aiff' ? 'ID3 ' : 'id3 ', grownId3(oldTag?.body ?? Buffer.alloc(0), id3))] : []),
  ]);
  const start = oldTag?.start ?? 2 * Math.ceil((await file.stat()).size / 2);
  const size = start + bytes.length - 8;
  if (first.id === 'ds64') await writeAt(file, littleEndian(size, size / 2 ** 32), RF64_SIZES_AT);
  else if (size < LARGE) await writeAt(file, (kind === 'aiff' ? numbers : littleEndian)(size), 4);
  else return false;
  await writeAt(file, bytes, start);
  return true;
}

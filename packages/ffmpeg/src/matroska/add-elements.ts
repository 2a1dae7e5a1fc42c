import type { FileHandle } from 'node:fs/promises';
import { readHead, writeAt } from '../file.js';
import { element, findElement, readElements, SEGMENT, TRACK_ENTRY, TRACKS } from './elements.js';

const NAME = '536e';
const VOID = 'ec';
const VOID_HEADER_BYTES = 9;
/** More than the ids and sizes of an element and of its parents take. */
const PATH_BYTES = 96;

/** An element for a track's entry, with the ids that lead down to it, its own last. */
export type TrackElement = readonly [path: readonly string[], body: Buffer];

/** Spaces for the end of a track's title. The elements take their room, so nothing else in the file has to move. */
export const roomFor = (elements: readonly TrackElement[]): string =>
  ' '.repeat(elements.reduce((sum, [, body]) => sum + body.length + PATH_BYTES, 0));

/** An element that is there already stays as it is. */
function withElement(content: Buffer, [[id = '', ...deeper], body]: TrackElement): Buffer {
  const children = readElements(content);
  const found = children.find((child) => child.id === id);
  const inner = deeper.length > 0 ? withElement(found?.body ?? Buffer.alloc(0), [deeper, body]) : (found?.body ?? body);
  return Buffer.concat([...children.flatMap((child) => (child === found ? [] : child.bytes)), element(id, inner)]);
}

function withoutRoom(entry: Buffer): Buffer {
  const children = readElements(entry).flatMap(({ id, bytes, body }) => {
    if (id !== NAME) return bytes;
    const title = body.toString().trimEnd();
    return title ? element(NAME, Buffer.from(title)) : [];
  });
  return Buffer.concat(children);
}

/** Gives each of a finished file's first tracks its elements. False, with the file untouched, if they have no room. */
export async function addToTracks(file: FileHandle, wanted: readonly (readonly TrackElement[])[]): Promise<boolean> {
  const head = await readHead(file);
  const old = findElement(head, SEGMENT, TRACKS);
  if (!old) return false;
  // The checksum before the entries is optional, and goes.
  const entries = readElements(old.body).filter(({ id }) => id === TRACK_ENTRY);
  const grown = entries.map(({ bytes, body }, index) =>
    wanted[index]?.length ? element(TRACK_ENTRY, wanted[index].reduce(withElement, withoutRoom(body))) : bytes,
  );
  const tracks = element(TRACKS, ...grown);
  const spareBytes = old.bytes.length - tracks.length - VOID_HEADER_BYTES;
  if (spareBytes < 0) return false;
  const start = old.bytes.byteOffset - head.byteOffset;
  await writeAt(file, Buffer.concat([tracks, element(VOID, Buffer.alloc(spareBytes))]), start);
  return true;
}

import type { FileHandle } from 'node:fs/promises';
import { littleEndian, type Range, readAt } from '../file.js';

/** Its places count bytes from the start of the buffer or file that it was found in. */
export interface Box extends Range {
  readonly type: string;
  /** Views of as much of it as was read: with its header, and without. */
  readonly bytes: Buffer;
  readonly body: Buffer;
  readonly parent?: Box;
}

/** With a size of 64 bits. */
const MAX_HEADER_BYTES = 16;
/** Enough to pass the index and the media of any file that is not fragmented. */
const MAX_TOP_BOXES = 64;
/** How many bytes of fields come before the boxes in these, and in a picture's sample entry. */
const FIELD_BYTES: Readonly<Record<string, number>> = { meta: 4, stsd: 8 };
const SAMPLE_ENTRY_BYTES = 78;

export const numbers = (...values: number[]): Buffer => littleEndian(...values).swap32();

export function box(type: string | number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  const name = typeof type === 'string' ? Buffer.from(type, 'latin1') : numbers(type);
  return Buffer.concat([numbers(8 + body.length), name, body]);
}

/** The box that `bytes` open, which lie at `start`. One that states no size runs to `outerEnd`. */
function parseBox(bytes: Buffer, start: number, outerEnd: number, parent?: Box): Box | undefined {
  const stated = bytes.length < 8 ? 0 : bytes.readUInt32BE(0);
  const headerBytes = stated === 1 ? MAX_HEADER_BYTES : 8;
  if (bytes.length < headerBytes) return undefined;
  const size = stated === 1 ? Number(bytes.readBigUInt64BE(8)) : stated || outerEnd - start;
  if (size < headerBytes) return undefined;
  const views = { bytes: bytes.subarray(0, size), body: bytes.subarray(headerBytes, size) };
  return { type: bytes.toString('latin1', 4, 8), start, end: start + size, ...views, parent };
}

/** The boxes that open in `bytes`, which lie at `start`. The last may run past them. */
export function* walkBoxes(bytes: Buffer, start = 0, parent?: Box): Generator<Box> {
  const boxAt = (at: number): Box | undefined => parseBox(bytes.subarray(at - start), at, start + bytes.length, parent);
  for (let found = boxAt(start); found; found = boxAt(found.end)) yield found;
}

/** The whole boxes in `parent`, or only those of one type. */
export function boxesIn(parent: Box | undefined, wanted?: string): Box[] {
  if (!parent) return [];
  const inner = parent.body.subarray(parent.parent?.type === 'stsd' ? SAMPLE_ENTRY_BYTES : FIELD_BYTES[parent.type]);
  const boxes = [...walkBoxes(inner, parent.end - inner.length, parent)];
  return boxes.filter(({ type, end }) => end <= parent.end && type === (wanted ?? type));
}

/** The first box of each of these types inside the one before. */
export const findBox = (parent: Box | undefined, ...types: string[]): Box | undefined =>
  types.reduce((outer, type) => boxesIn(outer, type)[0], parent);

/** The first boxes at the top level of a file. */
export async function topBoxes(file: FileHandle): Promise<Box[]> {
  const { size } = await file.stat();
  const boxes: Box[] = [];
  for (let start = 0; start < size && boxes.length < MAX_TOP_BOXES; ) {
    const found = parseBox(await readAt(file, start, MAX_HEADER_BYTES), start, size);
    if (!found || found.end > size) break;
    boxes.push(found);
    start = found.end;
  }
  return boxes;
}

import type { FileHandle } from 'node:fs/promises';
import { littleEndian, readAt } from '../file.js';

/** Its places count bytes from the start of the buffer or file that it was found in. */
export interface Box {
  readonly type: string;
  readonly start: number;
  readonly contentStart: number;
  readonly end: number;
}

/** With a size of 64 bits. */
const MAX_HEADER_BYTES = 16;
/** Enough to pass the index and the media of any file that is not fragmented. */
const MAX_TOP_BOXES = 64;

export const numbers = (...values: number[]): Buffer => littleEndian(...values).swap32();

export function box(type: string | number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  const name = typeof type === 'string' ? Buffer.from(type, 'latin1') : numbers(type);
  return Buffer.concat([numbers(8 + body.length), name, body]);
}

/** The box that `header` opens at `start`. One that states no size runs to `parentEnd`. */
function parseBox(header: Buffer, start: number, parentEnd: number): Box | undefined {
  if (header.length < 8) return undefined;
  const stated = header.readUInt32BE(0);
  const headerBytes = stated === 1 ? MAX_HEADER_BYTES : 8;
  if (header.length < headerBytes) return undefined;
  const size = stated === 1 ? Number(header.readBigUInt64BE(8)) : stated || parentEnd - start;
  if (size < headerBytes) return undefined;
  return { type: header.toString('latin1', 4, 8), start, contentStart: start + headerBytes, end: start + size };
}

/** The boxes that open between `start` and `end`. The last may run past it. */
export function* walkBoxes(bytes: Buffer, start = 0, end = bytes.length): Generator<Box> {
  const boxAt = (at: number): Box | undefined => parseBox(bytes.subarray(at, end), at, end);
  for (let found = boxAt(start); found; found = boxAt(found.end)) yield found;
}

/** The whole boxes in `parent`, after `fieldBytes` of its own fields. */
export function boxesIn(bytes: Buffer, parent: Box, fieldBytes = 0): Box[] {
  return [...walkBoxes(bytes, parent.contentStart + fieldBytes, parent.end)].filter(({ end }) => end <= parent.end);
}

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

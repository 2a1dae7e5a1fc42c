import type { FileHandle } from 'node:fs/promises';

export interface Box {
  readonly type: string;
  readonly offsetBytes: number;
  readonly sizeBytes: number;
}

/** Enough to pass the index and the media of any file that is not fragmented. */
const MAX_BOXES = 64;

export const numbers = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer).swap32();

export function box(type: string | number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  return Buffer.concat([numbers(8 + body.length), typeof type === 'string' ? Buffer.from(type) : numbers(type), body]);
}

export async function boxesBetween(file: FileHandle, startBytes: number, endBytes: number): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let offsetBytes = startBytes; offsetBytes + 8 <= endBytes && boxes.length < MAX_BOXES; ) {
    const { buffer } = await file.read(Buffer.alloc(16), 0, 16, offsetBytes);
    const stated = buffer.readUInt32BE(0);
    const sizeBytes = stated === 1 ? Number(buffer.readBigUInt64BE(8)) : stated || endBytes - offsetBytes;
    if (sizeBytes < 8) break;
    boxes.push({ type: buffer.toString('latin1', 4, 8), offsetBytes, sizeBytes });
    offsetBytes += sizeBytes;
  }
  return boxes;
}

/** The first boxes at the top level of an MP4 or MOV file. */
export async function topBoxes(file: FileHandle): Promise<Box[]> {
  return boxesBetween(file, 0, (await file.stat()).size);
}

/** The first boxes inside the one that `path` leads to, from among `boxes`. None if there is no such box. */
export async function boxesIn(file: FileHandle, boxes: readonly Box[], ...path: string[]): Promise<readonly Box[]> {
  let found = boxes;
  for (const wanted of path) {
    const box = found.find(({ type }) => type === wanted);
    found = box ? await boxesBetween(file, box.offsetBytes + 8, box.offsetBytes + box.sizeBytes) : [];
  }
  return found;
}

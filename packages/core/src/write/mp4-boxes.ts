import type { FileHandle } from 'node:fs/promises';

export interface Box {
  readonly type: string;
  readonly offsetBytes: number;
  readonly sizeBytes: number;
}

/** Enough to pass the index and the media of any file that is not fragmented. */
const MAX_BOXES = 64;

/** The first boxes at the top level of an MP4 or MOV file. */
export async function topBoxes(file: FileHandle): Promise<Box[]> {
  const boxes: Box[] = [];
  const { size } = await file.stat();
  for (let offsetBytes = 0; offsetBytes + 8 <= size && boxes.length < MAX_BOXES; ) {
    const { buffer } = await file.read(Buffer.alloc(16), 0, 16, offsetBytes);
    const stated = buffer.readUInt32BE(0);
    const sizeBytes = stated === 1 ? Number(buffer.readBigUInt64BE(8)) : stated || size - offsetBytes;
    if (sizeBytes < 8) break;
    boxes.push({ type: buffer.toString('latin1', 4, 8), offsetBytes, sizeBytes });
    offsetBytes += sizeBytes;
  }
  return boxes;
}

import { type FileHandle, open } from 'node:fs/promises';

const MOVE_BYTES = 4 * 2 ** 20;

/** In bytes from the start of a file. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export const littleEndian = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

export async function withFile<T>(path: string, flags: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** A write that meets a full disk may be short, and only the next one fails. */
export async function writeAt(file: FileHandle, bytes: Buffer, offsetBytes: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, bytes.length - done, offsetBytes + done)).bytesWritten;
  }
}

/** Puts `bytes` in place of a range that is no longer than they are, and moves the rest of the file on. */
export async function growRange(file: FileHandle, range: Range, bytes: Buffer, signal?: AbortSignal): Promise<void> {
  const addedBytes = bytes.length - (range.end - range.start);
  const buffer = Buffer.alloc(MOVE_BYTES);
  for (let end = (await file.stat()).size; addedBytes > 0 && end > range.end; end -= MOVE_BYTES) {
    signal?.throwIfAborted();
    const start = Math.max(range.end, end - MOVE_BYTES);
    await file.read(buffer, 0, end - start, start);
    await writeAt(file, buffer.subarray(0, end - start), start + addedBytes);
  }
  await writeAt(file, bytes, range.start);
}

export async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** As much as is at hand of a stream. */
export const readHead = (file: FileHandle): Promise<Buffer> => readAt(file, 0, 2 ** 20);

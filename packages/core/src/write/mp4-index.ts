import type { FileHandle } from 'node:fs/promises';
import { type Container, hasSampleEntries } from '../job/formats/containers.js';
import type { EncoderArgs } from '../job/formats/encoder-args.js';
import { type Box, topBoxes } from '../media/mp4-boxes.js';

const MOVE_BYTES = 4 * 2 ** 20;

/** A box to put last in the innermost of `parents`, which run from a child of the index inwards, or else in the index. */
export interface Addition {
  readonly parents: readonly Box[];
  readonly bytes: Buffer;
}

/** Whether the output will be an MP4 or MOV file that is not fragmented. */
export function canAddToIndex(container: Container, { passed }: EncoderArgs): boolean {
  const isFragmented = passed.some(
    (arg, index) =>
      /^-frag_(duration|size)$/.test(arg) ||
      (passed[index - 1] === '-movflags' && /(^|\+)(frag_|empty_moov|delay_moov|dash|cmaf|isml)/.test(arg)),
  );
  return hasSampleEntries(container) && !container.isStreamed && !isFragmented;
}

/** Adds to each chunk offset among these boxes. False if one then no longer fits its field. */
function shiftChunkOffsets(boxes: Buffer, byBytes: number): boolean {
  for (let at = 0; at + 8 <= boxes.length; at += Math.max(8, boxes.readUInt32BE(at))) {
    const type = boxes.toString('latin1', at + 4, at + 8);
    const body = boxes.subarray(at + 8, at + boxes.readUInt32BE(at));
    if (/trak|mdia|minf|stbl/.test(type) && !shiftChunkOffsets(body, byBytes)) return false;
    for (let entry = 8; type === 'co64' && entry < body.length; entry += 8) {
      body.writeBigUInt64BE(body.readBigUInt64BE(entry) + BigInt(byBytes), entry);
    }
    for (let entry = 8; type === 'stco' && entry < body.length; entry += 4) {
      const offset = body.readUInt32BE(entry) + byBytes;
      if (offset >= 2 ** 32) return false;
      body.writeUInt32BE(offset, entry);
    }
  }
  return true;
}

/** A write that meets a full disk may be short, and only the next one fails. */
async function writeAt(file: FileHandle, bytes: Buffer, offsetBytes: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, bytes.length - done, offsetBytes + done)).bytesWritten;
  }
}

async function makeRoom(file: FileHandle, atBytes: number, sizeBytes: number, signal?: AbortSignal): Promise<void> {
  const buffer = Buffer.alloc(MOVE_BYTES);
  for (let end = (await file.stat()).size; end > atBytes; end -= MOVE_BYTES) {
    signal?.throwIfAborted();
    const start = Math.max(atBytes, end - MOVE_BYTES);
    await file.read(buffer, 0, end - start, start);
    await writeAt(file, buffer.subarray(0, end - start), start + sizeBytes);
  }
}

/** The pieces of the grown index, in order. The sizes in `index` are changed in place. */
function withAdditions(index: Buffer, moov: Box, additions: readonly Addition[]): Buffer[] {
  const endOf = ({ parents }: Addition): number => {
    const { offsetBytes, sizeBytes } = parents.at(-1) ?? moov;
    return offsetBytes + sizeBytes - moov.offsetBytes;
  };
  const pieces: Buffer[] = [];
  let from = 0;
  for (const addition of additions.toSorted((a, b) => endOf(a) - endOf(b) || b.parents.length - a.parents.length)) {
    for (const { offsetBytes } of [moov, ...addition.parents]) {
      const at = offsetBytes - moov.offsetBytes;
      index.writeUInt32BE(index.readUInt32BE(at) + addition.bytes.length, at);
    }
    pieces.push(index.subarray(from, endOf(addition)), addition.bytes);
    from = endOf(addition);
  }
  return [...pieces, index.subarray(from)];
}

/** Adds boxes to a finished file's index. False, with the file untouched, if it is fragmented or cannot take more. */
export async function addToIndex(
  file: FileHandle,
  additions: readonly Addition[],
  signal?: AbortSignal,
): Promise<boolean> {
  const boxes = await topBoxes(file);
  const moov = boxes.find(({ type }) => type === 'moov');
  if (!moov || boxes.some(({ type }) => type === 'moof')) return false;
  const { offsetBytes, sizeBytes } = moov;
  const { buffer } = await file.read(Buffer.alloc(sizeBytes), 0, sizeBytes, offsetBytes);
  if (moov !== boxes.at(-1)) {
    const addedBytes = additions.reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (!shiftChunkOffsets(buffer.subarray(8), addedBytes)) return false;
    await makeRoom(file, offsetBytes + sizeBytes, addedBytes, signal);
  }
  let atBytes = offsetBytes;
  for (const piece of withAdditions(buffer, moov, additions)) {
    await writeAt(file, piece, atBytes);
    atBytes += piece.length;
  }
  return true;
}

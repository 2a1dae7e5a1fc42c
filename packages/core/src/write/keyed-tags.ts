import { type FileHandle, open } from 'node:fs/promises';
import type { JobContext } from '@hushcut/ffmpeg/internal';
import type { TagList } from '../extras/matroska-file.js';
import { type EncoderArgs, passedValue } from '../plan/encoder-args.js';
import { topBoxes } from './mp4-boxes.js';

const MOVE_BYTES = 4 * 2 ** 20;
const UTF8_TYPE = 1;

const numbers = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer).swap32();

function box(type: string | number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  return Buffer.concat([numbers(8 + body.length), typeof type === 'string' ? Buffer.from(type) : numbers(type), body]);
}

/** QuickTime's metadata box: a list of names, and a list of values that refer to them by number. */
function metaBox(tags: TagList): Buffer {
  const names = tags.map(([name]) => box('mdta', Buffer.from(name)));
  const values = tags.map(([, value], index) => box(index + 1, box('data', numbers(UTF8_TYPE, 0), Buffer.from(value))));
  const handler = box('hdlr', numbers(0, 0), Buffer.from('mdta'), Buffer.alloc(14));
  return box('meta', handler, box('keys', numbers(0, tags.length), ...names), box('ilst', ...values));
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

/** False, with the file untouched, if it is fragmented or otherwise cannot take more. */
async function appendToIndex(file: FileHandle, added: Buffer, signal?: AbortSignal): Promise<boolean> {
  const boxes = await topBoxes(file);
  const moov = boxes.find(({ type }) => type === 'moov');
  if (!moov || boxes.some(({ type }) => type === 'moof')) return false;
  const { offsetBytes, sizeBytes } = moov;
  if (moov !== boxes.at(-1)) {
    const { buffer } = await file.read(Buffer.alloc(sizeBytes), 0, sizeBytes, offsetBytes);
    if (!shiftChunkOffsets(buffer.subarray(8), added.length)) return false;
    await makeRoom(file, offsetBytes + sizeBytes, added.length, signal);
    await writeAt(file, buffer, offsetBytes);
  }
  await writeAt(file, numbers(sizeBytes + added.length), offsetBytes);
  await writeAt(file, added, offsetBytes + sizeBytes);
  return true;
}

/** A user's options replace or remove these tags as they do all others. */
function afterOptions(tags: TagList, encoderArgs: EncoderArgs): TagList {
  const { passed } = encoderArgs;
  const isLeftToFfmpeg = passedValue(encoderArgs, 'movflags')?.includes('use_metadata_tags');
  if (isLeftToFfmpeg || passedValue(encoderArgs, 'map_metadata') === '-1') return [];
  const given = passed.filter((_, index) => /^-metadata(:g)?$/.test(passed[index - 1] ?? ''));
  return tags.flatMap(([name, value]): TagList => {
    const own = given.findLast((pair) => pair.toLowerCase().startsWith(`${name.toLowerCase()}=`));
    const kept = own?.slice(name.length + 1) ?? value;
    return kept ? [[name, kept]] : [];
  });
}

/**
 * Adds tags of any name to a finished MP4 or MOV, where phones put theirs. ffmpeg can write such tags only in place of
 * the ordinary ones and the cover.
 */
export async function addKeyedTags(
  path: string,
  sourceTags: TagList,
  encoderArgs: EncoderArgs,
  context: JobContext,
): Promise<void> {
  const tags = afterOptions(sourceTags, encoderArgs);
  if (tags.length === 0) return;
  const file = await open(path, 'r+');
  try {
    if (await appendToIndex(file, metaBox(tags), context.signal)) return;
  } finally {
    await file.close();
  }
  const names = tags.map(([name]) => name).join(', ');
  context.onMessage?.({
    level: 'warning',
    text: `left out the tags ${names}: hushcut cannot add them to this file's index. Write .mkv to keep them.`,
  });
}

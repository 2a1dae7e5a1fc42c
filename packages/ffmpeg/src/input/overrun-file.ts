import { createReadStream } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { HushcutError } from '@hushcut/error';
import { readAt, withFile } from '../file.js';
import { type Child, isBrokenPipe } from '../process/child.js';
import type { Feed } from './feed.js';
import { MAX_HEADER_BYTES, readSoundHeader, type SoundHeader } from './sound-header.js';
import { countSoundBytes, MAX_TRAILER_BYTES, MIN_OVERRUN_BYTES, startsTrailer } from './trailer.js';

/** A 32-bit size starts again from zero here. */
const WRAP_BYTES = 2 ** 32;
const READ_BYTES = 2 ** 20;
/** A whole number of samples, for any depth and up to eight channels. */
const BLOCK_BYTES = 20_160;

async function findSoundEnd(file: FileHandle, header: SoundHeader, sizeBytes: number): Promise<number> {
  for (let end = header.soundEnd; end <= sizeBytes; end += WRAP_BYTES) {
    const next = await readAt(file, end, MIN_OVERRUN_BYTES);
    if (next.length < MIN_OVERRUN_BYTES || startsTrailer(header, next, end)) return end;
  }
  const from = Math.max(header.soundEnd, sizeBytes - MAX_TRAILER_BYTES);
  return from + countSoundBytes(header, await readAt(file, from, sizeBytes - from), true);
}

/** Recorders reserve room ahead, so one that is interrupted may leave hours of zeros. Returns about where they begin. */
async function findZeroTail(file: FileHandle, start: number, end: number): Promise<number> {
  const zeros = Buffer.alloc(READ_BYTES);
  const buffer = Buffer.alloc(READ_BYTES);
  let position = end;
  while (position > start) {
    const length = Math.min(READ_BYTES, position - start);
    await file.read(buffer, 0, length, position - length);
    if (buffer.compare(zeros, 0, length, 0, length) !== 0) {
      position -= length - 1 - buffer.subarray(0, length).findLastIndex(Boolean);
      break;
    }
    position -= length;
  }
  if (end - position < READ_BYTES) return end;
  const blocks = Math.max(1, Math.ceil((position - start) / BLOCK_BYTES));
  return Math.min(end, start + blocks * BLOCK_BYTES);
}

async function feed({ stdin, ended }: Child, path: string, header: SoundHeader, end: number): Promise<void> {
  const sound = createReadStream(path, { start: header.soundStart, end: end - 1, highWaterMark: READ_BYTES });
  stdin.write(header.unsized);
  await pipeline(sound, stdin).catch((cause: NodeJS.ErrnoException) => {
    // A child that has seen enough closes its end. How it exits says whether that is a failure.
    if (isBrokenPipe(cause)) return;
    throw new HushcutError('INPUT_UNREADABLE', `cannot read ${path} (${cause.code}).\nCheck its disk.`, { cause });
  });
  await ended;
}

/**
 * A sound file that goes on past the size that its header states. Given its name, ffmpeg would stop there, and would
 * first search the rest for chunks, eight bytes at a time if it is zeros. So it is fed the file with another header,
 * and without a tail of zeros. Undefined for any other file.
 */
export function openOverrunFile(path: string, sizeBytes: number): Promise<Feed | undefined> {
  return withFile(path, 'r', async (file) => {
    const header = readSoundHeader(await readAt(file, 0, Math.min(sizeBytes, MAX_HEADER_BYTES)));
    if (!header || header.soundEnd >= sizeBytes) return undefined;
    const soundEnd = await findSoundEnd(file, header, sizeBytes);
    if (soundEnd - header.soundEnd < MIN_OVERRUN_BYTES) return undefined;
    const fedEnd = await findZeroTail(file, header.soundStart, soundEnd);
    const soundBytes = soundEnd - header.soundStart;
    const replay = (child: Child): Promise<void> => feed(child, path, header, fedEnd);
    return { hasOverrun: true, soundBytes, omitsZeros: fedEnd < soundEnd, preview: replay, replay };
  });
}

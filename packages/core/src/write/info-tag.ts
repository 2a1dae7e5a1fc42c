import type { FileHandle } from 'node:fs/promises';
import { id3Bytes, readAt, writeAt } from '@hushcut/ffmpeg/internal';

/** Of the first frame, LAME's checksum covers this much. */
const CHECKED_BYTES = 190;
const CHECKSUM_OFFSET = 154;

function crc16(bytes: Buffer): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

/**
 * Some joins enlarge a frame, for which ffmpeg marks an MP3's rate as variable. Players would then seek by a table that
 * is seconds off, where the constant rate is off by milliseconds for each such join.
 */
export async function markConstantRate(file: FileHandle): Promise<void> {
  const start = id3Bytes(await readAt(file, 0, 10));
  const frame = await readAt(file, start, CHECKED_BYTES + 2);
  const at = frame.subarray(0, 40).indexOf('Xing');
  if (at < 0) return;
  frame.write('Info', at);
  frame.writeUInt16BE(0, at + CHECKSUM_OFFSET);
  frame.writeUInt16BE(crc16(frame.subarray(0, CHECKED_BYTES)), at + CHECKSUM_OFFSET);
  await writeAt(file, frame, start);
}

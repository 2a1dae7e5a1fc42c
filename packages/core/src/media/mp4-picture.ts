import { type FileHandle, open } from 'node:fs/promises';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Recording } from '../job/tracks.js';
import { type Box, boxesBetween, boxesIn, topBoxes } from './mp4-boxes.js';

/** A box in a video track's sample entry. */
export interface PictureBox {
  readonly type: string;
  readonly body: Buffer;
}

/** How many bytes of header and fields come before the boxes in these. */
const STSD_BYTES = 16;
const SAMPLE_ENTRY_BYTES = 86;
const MAX_BOX_BYTES = 256;

const boxesAfter = (file: FileHandle, { offsetBytes, sizeBytes }: Box, skippedBytes: number): Promise<Box[]> =>
  boxesBetween(file, offsetBytes + skippedBytes, offsetBytes + sizeBytes);

/** The boxes from a video track's own down to its first sample entry, and those in that entry. */
export async function findSampleEntry(
  file: FileHandle,
  trackIndex: number,
): Promise<{ path: Box[]; boxes: Box[] } | undefined> {
  const movie = await boxesIn(file, await topBoxes(file), 'moov');
  let parent = movie.filter(({ type }) => type === 'trak')[trackIndex];
  const path: Box[] = [];
  for (const wanted of ['mdia', 'minf', 'stbl', 'stsd']) {
    if (!parent) return undefined;
    path.push(parent);
    parent = (await boxesAfter(file, parent, 8)).find(({ type }) => type === wanted);
  }
  const [entry] = parent ? await boxesAfter(file, parent, STSD_BYTES) : [];
  if (!parent || !entry) return undefined;
  return { path: [...path, parent, entry], boxes: await boxesAfter(file, entry, SAMPLE_ENTRY_BYTES) };
}

/** The small boxes that describe a track's picture. None unless the source is an MP4 or MOV file. */
export async function sourcePictureBoxes({ source, probe }: Recording, stream: VideoStreamInfo): Promise<PictureBox[]> {
  if (!source.path || !probe.format.name.includes('mp4')) return [];
  const file = await open(source.path);
  try {
    const found: PictureBox[] = [];
    for (const { type, offsetBytes, sizeBytes } of (await findSampleEntry(file, stream.index))?.boxes ?? []) {
      if (sizeBytes > MAX_BOX_BYTES) continue;
      const { buffer } = await file.read(Buffer.alloc(sizeBytes), 0, sizeBytes, offsetBytes);
      found.push({ type, body: buffer.subarray(8) });
    }
    return found;
  } finally {
    await file.close();
  }
}

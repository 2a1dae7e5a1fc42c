import { type FileHandle, open } from 'node:fs/promises';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { type Box, boxesIn, topBoxes } from '../media/mp4-boxes.js';

/** Up to this many packets are all read: about six minutes of AAC. */
const MAX_PACKETS = 16_384;
const WINDOW_COUNT = 16;
/** A box's size, type, version and flags. */
const HEAD_BYTES = 12;

export interface IndexSample {
  /** Of all the packets, or of windows spread over a long track. */
  readonly sizesBytes: readonly number[];
  /** How long a packet lasts, on average. */
  readonly packetSeconds: number;
}

/** Up to `count` of a box's 32-bit fields, from the `first` after its flags. */
async function readFields(file: FileHandle, box: Box, first: number, count: number): Promise<number[]> {
  const startBytes = HEAD_BYTES + 4 * first;
  const length = Math.max(0, Math.min(4 * count, box.sizeBytes - startBytes));
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, box.offsetBytes + startBytes);
  return Array.from({ length: bytesRead >> 2 }, (_, index) => buffer.readUInt32BE(4 * index));
}

/** From `stsz`, if that has one entry for each of `packetCount` packets. */
async function readSizes(file: FileHandle, stsz: Box, packetCount: number): Promise<number[] | undefined> {
  const [commonBytes, count] = await readFields(file, stsz, 0, 2);
  if (commonBytes !== 0 || count !== packetCount) return undefined;
  if (count <= MAX_PACKETS) return readFields(file, stsz, 2, count);
  const windows = Array.from({ length: WINDOW_COUNT }, (_, index) =>
    readFields(file, stsz, 2 + Math.floor((index * count) / WINDOW_COUNT), MAX_PACKETS / WINDOW_COUNT),
  );
  return (await Promise.all(windows)).flat();
}

/** The mean step between packets, from `stts`: runs of a count and a step. */
async function readMeanTicks(file: FileHandle, stts: Box, maxTicks: number): Promise<number> {
  const runs = await readFields(file, stts, 1, MAX_PACKETS);
  let [packetCount, totalTicks] = [0, 0];
  for (let at = 0; at + 1 < runs.length; at += 2) {
    const [count, ticks] = [runs[at] as number, runs[at + 1] as number];
    if (ticks > maxTicks) continue;
    packetCount += count;
    totalTicks += count * ticks;
  }
  return totalTicks / packetCount;
}

/**
 * What the index of an MP4 or MOV file says of a track's packets, or undefined if it does not list them all.
 * A step longer than `maxPacketSeconds` is a gap.
 */
export async function sampleIndex(
  path: string,
  { index, frameCount, timeBase }: AudioStreamInfo,
  maxPacketSeconds: number,
): Promise<IndexSample | undefined> {
  if (!frameCount || !timeBase) return undefined;
  const file = await open(path);
  try {
    const movie = await boxesIn(file, await topBoxes(file), 'moov');
    const isFragmented = movie.some(({ type }) => type === 'mvex');
    const track = movie.filter(({ type }) => type === 'trak')[index];
    if (isFragmented || !track) return undefined;
    const tables = await boxesIn(file, [track], 'trak', 'mdia', 'minf', 'stbl');
    const [stsz, stts] = ['stsz', 'stts'].map((wanted) => tables.find(({ type }) => type === wanted));
    if (!stsz || !stts) return undefined;
    const tickSeconds = timeBase.num / timeBase.den;
    const sizesBytes = await readSizes(file, stsz, frameCount);
    const packetSeconds = tickSeconds * (await readMeanTicks(file, stts, maxPacketSeconds / tickSeconds));
    return sizesBytes && packetSeconds > 0 ? { sizesBytes, packetSeconds } : undefined;
  } finally {
    await file.close();
  }
}

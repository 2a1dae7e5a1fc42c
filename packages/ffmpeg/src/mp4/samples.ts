import { withFile } from '../file.js';
import type { AudioStreamInfo } from '../probe/types.js';
import { Movie } from './movie.js';

/** Up to this many packets all count: about six minutes of AAC. */
const MAX_PACKETS = 16_384;
const WINDOW_COUNT = 16;
/** A table's version and flags. */
const HEAD_BYTES = 4;

interface IndexSample {
  /** Of all the packets, or of windows spread over a long track. */
  readonly sizesBytes: readonly number[];
  /** How long a packet lasts, on average. */
  readonly packetSeconds: number;
}

/** Up to `count` of a table's 32-bit fields, from the `first` after its flags. */
function readFields(table: Buffer, first: number, count: number): number[] {
  const bytes = table.subarray(HEAD_BYTES + 4 * first, HEAD_BYTES + 4 * (first + count));
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32BE(4 * index));
}

/** From `stsz`, if that has one entry for each of `packetCount` packets. */
function readSizes(stsz: Buffer, packetCount: number): number[] | undefined {
  const [commonBytes, count] = readFields(stsz, 0, 2);
  if (commonBytes !== 0 || count !== packetCount) return undefined;
  if (count <= MAX_PACKETS) return readFields(stsz, 2, count);
  return Array.from({ length: WINDOW_COUNT }, (_, index) =>
    readFields(stsz, 2 + Math.floor((index * count) / WINDOW_COUNT), MAX_PACKETS / WINDOW_COUNT),
  ).flat();
}

/** The mean step between packets, from `stts`: runs of a count and a step. */
function readMeanTicks(stts: Buffer, maxTicks: number): number {
  const runs = readFields(stts, 1, MAX_PACKETS);
  let packetCount = 0;
  let totalTicks = 0;
  for (let at = 0; at + 1 < runs.length; at += 2) {
    const [count = 0, ticks = 0] = runs.slice(at, at + 2);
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
  const movie = await withFile(path, 'r', Movie.read);
  if (!movie || movie.isFragmented) return undefined;
  const { tables } = movie.sampleTable(index);
  const [stsz, stts] = ['stsz', 'stts'].map((wanted) => tables.find(({ type }) => type === wanted));
  if (!stsz || !stts) return undefined;
  const tickSeconds = timeBase.num / timeBase.den;
  const sizesBytes = readSizes(movie.content(stsz), frameCount);
  const packetSeconds = tickSeconds * readMeanTicks(movie.content(stts), maxPacketSeconds / tickSeconds);
  return sizesBytes && packetSeconds > 0 ? { sizesBytes, packetSeconds } : undefined;
}

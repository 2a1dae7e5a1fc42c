import { withFile } from '../file.js';
import type { AudioStreamInfo } from '../probe/types.js';
import { boxesIn, findBox } from './boxes.js';
import { isFragmented, readMovie, sampleTableOf } from './movie.js';

interface IndexSample {
  readonly sizesBytes: readonly number[];
  /** How long a packet lasts, on average. */
  readonly packetSeconds: number;
}

/** The 32-bit fields of a table, after its version and flags. */
const readFields = (table: Buffer): number[] =>
  Array.from({ length: (table.length >> 2) - 1 }, (_, index) => table.readUInt32BE(4 + 4 * index));

/** The mean step between packets, from the fields of `stts`: runs of a count and a step. */
function meanTicks(runs: readonly number[], maxTicks: number): number {
  let [packetCount, totalTicks] = [0, 0];
  for (let at = 1; at + 1 < runs.length; at += 2) {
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
  const movie = await withFile(path, 'r', readMovie);
  if (!movie || isFragmented(movie)) return undefined;
  const [stsz, stts] = ['stsz', 'stts'].map((type) => findBox(sampleTableOf(boxesIn(movie, 'trak')[index]), type));
  if (!stsz || !stts) return undefined;
  const tickSeconds = timeBase.num / timeBase.den;
  const sizesBytes = readFields(stsz.body);
  const [commonBytes, count] = sizesBytes.splice(0, 2);
  const packetSeconds = tickSeconds * meanTicks(readFields(stts.body), maxPacketSeconds / tickSeconds);
  return commonBytes === 0 && count === frameCount && packetSeconds > 0 ? { sizesBytes, packetSeconds } : undefined;
}

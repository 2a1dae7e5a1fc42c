import { Startcode } from '../format/constants.js';
import type { Packet } from '../types.js';
import { FieldWriter } from './field-writer.js';

const MAX_REGIONS = 4096;
/** The index's run-length codes for a single region. */
const HAS_KEYFRAME = 1;
const NO_KEYFRAME = 3;

/** The bytes from one indexed syncpoint to the next. */
interface Region {
  readonly offset: number;
  /** The first keyframe of each stream that has one here. */
  readonly keyframePts: (number | undefined)[];
  /** For each stream whose last frame here is an end of relevance, its pts. */
  readonly endPts: (number | undefined)[];
}

/** An index of bounded size: when it is full, neighbouring regions merge, and seeks land a little earlier. */
export class SeekIndex {
  #regions: Region[] = [];
  #syncpointsPerRegion = 1;
  #syncpointCount = 0;
  #lastOffset = 0;

  addSyncpoint(offset: number): void {
    this.#lastOffset = offset;
    if (this.#syncpointCount++ % this.#syncpointsPerRegion !== 0) return;
    if (this.#regions.length === MAX_REGIONS) this.#halve();
    this.#regions.push({ offset, keyframePts: [], endPts: [] });
  }

  addFrame({ streamIndex, pts, keyframe, endOfRelevance }: Packet): void {
    const { keyframePts, endPts } = this.#regions[this.#regions.length - 1] as Region;
    if (keyframe) keyframePts[streamIndex] ??= pts;
    endPts[streamIndex] = endOfRelevance ? pts : undefined;
  }

  encode(streamCount: number, maxTimestamp: bigint): Buffer {
    // A region's keyframes are listed with the syncpoint that ends it, so the file's last syncpoint opens none.
    const regions = this.#regions.filter(({ offset }) => offset < this.#lastOffset);
    const out = new FieldWriter().unsigned(maxTimestamp).unsigned(regions.length + 1);
    let previous = 0;
    for (const offset of [...regions.map((region) => region.offset), this.#lastOffset]) {
      out.unsigned(Math.floor(offset / 16) - previous);
      previous = Math.floor(offset / 16);
    }
    for (let streamIndex = 0; streamIndex < streamCount; streamIndex++) writeKeyframes(out, regions, streamIndex);

    // The body ends with the length of the whole packet, by which a reader finds it from the end of the file.
    const body = out.uint64(0n).take();
    body.writeBigUInt64BE(BigInt(new FieldWriter().packet(Startcode.index, body).length), body.length - 8);
    return new FieldWriter().packet(Startcode.index, body).take();
  }

  #halve(): void {
    const merged: Region[] = [];
    for (const [position, region] of this.#regions.entries()) {
      if (position % 2 === 0) merged.push(region);
      const { keyframePts, endPts } = merged.at(-1) as Region;
      for (const [streamIndex, pts] of region.keyframePts.entries()) {
        keyframePts[streamIndex] ??= pts;
        if (pts !== undefined) endPts[streamIndex] = region.endPts[streamIndex];
      }
    }
    this.#regions = merged;
    this.#syncpointsPerRegion *= 2;
  }
}

function writeKeyframes(out: FieldWriter, regions: readonly Region[], streamIndex: number): void {
  out.unsigned(NO_KEYFRAME); // before the first syncpoint
  let lastPts = -1;
  for (const { keyframePts, endPts } of regions) {
    const pts = keyframePts[streamIndex];
    const end = endPts[streamIndex];
    if (pts === undefined || pts <= lastPts) {
      out.unsigned(NO_KEYFRAME);
      continue;
    }
    const hasEnd = end !== undefined && end >= pts;
    out.unsigned(HAS_KEYFRAME);
    // A step of zero announces two: to the keyframe, and on to an end of relevance.
    if (hasEnd) out.unsigned(0);
    out.unsigned(BigInt(pts) - BigInt(lastPts));
    if (hasEnd) out.unsigned(end - pts);
    lastPts = hasEnd ? end : pts;
  }
}

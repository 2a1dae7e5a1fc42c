import { convertTicks, lowestTerms, packTimestamp } from '../format/time.js';
import type { Rational } from '../rational.js';
import type { NutStream } from '../types.js';
import type { TimeBases } from './time-bases.js';

interface HeldFrame {
  readonly pts: number;
  /** For a keyframe, the byte offset of the syncpoint before it; otherwise 0. */
  readonly entryOffset: number;
}

/** What the muxer remembers about one stream. */
export class Track {
  readonly stream: NutStream;
  readonly timeBase: Rational;
  readonly timeBaseId: number;
  /** One second: a frame whose pts moves further gets a checksum. */
  readonly maxPtsDistance: number;
  /** Absent after a syncpoint that does not carry this stream's pts, until its next frame. */
  lastPts: number | undefined;
  /** Whether its last frame was an end of relevance. */
  ended = false;
  maxPts = 0;
  maxDts = 0;
  /** Byte offset of the syncpoint before the latest keyframe that decoding has reached; 0 when there is none. */
  entryOffset = 0;
  /** The timestamps in a decoder's reorder buffer, latest first. The one that leaves it is the dts. */
  readonly #held: HeldFrame[] = [];
  readonly #decodeDelay: number;

  /** Adds the stream's time base to `timeBases`, unless it is there. */
  constructor(stream: NutStream, timeBases: TimeBases) {
    const timeBase = lowestTerms(stream.timeBase);
    this.stream = stream;
    this.timeBase = timeBase;
    this.timeBaseId = timeBases.idOf(timeBase);
    this.maxPtsDistance = Math.ceil(timeBase.den / timeBase.num);
    this.#decodeDelay = stream.decodeDelay ?? 0;
  }

  /** The value of `maxDts` once a frame with this pts is added. */
  maxDtsWith(pts: number): number {
    if (this.#held.length < this.#decodeDelay) return this.maxDts;
    return Math.max(this.maxDts, Math.min(pts, this.#held.at(-1)?.pts ?? pts));
  }

  add(pts: number, keyframe: boolean, syncpointOffset: number): void {
    this.lastPts = pts;
    this.maxPts = Math.max(this.maxPts, pts);
    let frame: HeldFrame | undefined = { pts, entryOffset: keyframe ? syncpointOffset : 0 };
    if (this.#decodeDelay > 0) {
      this.#held.splice(this.#held.findLastIndex((held) => held.pts > pts) + 1, 0, frame);
      frame = this.#held.length > this.#decodeDelay ? this.#held.pop() : undefined;
    }
    if (!frame) return;
    this.maxDts = Math.max(this.maxDts, frame.pts);
    this.entryOffset = Math.max(this.entryOffset, frame.entryOffset);
  }
}

/** The latest of one time from each track, compared exactly, in its stored form. */
export function latestTimestamp(
  tracks: readonly Track[],
  timeBaseCount: number,
  ticksOf: (track: Track) => number,
): bigint {
  const latest = tracks.reduce((best, track) =>
    convertTicks(BigInt(ticksOf(best)), best.timeBase, track.timeBase) < ticksOf(track) ? track : best,
  );
  return packTimestamp(ticksOf(latest), latest.timeBaseId, timeBaseCount);
}

import type { Packet, VideoStream } from '@hushcut/nut';
import { toFlicks } from '@hushcut/timeline';
import { frameFlicks, tickFlicks } from '../clock.js';
import { bitstreamFor } from '../codecs/registry.js';
import type { VideoTrack } from '../video-track.js';
import { Coverage } from './coverage.js';

const MAX_ROUNDING_FLICKS = toFlicks(0.002);
/** Frames this close share a timestamp, which ffmpeg may have moved on by a tick. */
const REPEAT_FLICKS = toFlicks(0.0005);
/** A clock that stands still for longer is broken, and the cutter says so. */
const MAX_NUDGE_FLICKS = toFlicks(0.25);

interface Placed {
  readonly statedFlicks: number;
  readonly pts: number;
}

/** Puts one video track on the flicks clock, undoing the rounding that its container gave a constant frame rate. */
export class VideoAligner {
  readonly coverage = new Coverage();
  /** Where the last frame ends, if it lasts as long as usual. */
  endFlicks = 0;
  readonly #frameFlicks: number;
  readonly #roundingFlicks: number;
  readonly #reorderLimit: number;
  /** The last few, in decode order. */
  readonly #placed: Placed[] = [];
  /** Frames that `coverage` has not been told of, as an earlier one may yet come. */
  readonly #unorderedFlicks: number[] = [];
  #gridFlicks: number | undefined;

  constructor(stream: VideoStream, track: VideoTrack) {
    this.#frameFlicks = frameFlicks(track.frameRate);
    // The frame and the grid's anchor are each rounded by up to half a tick.
    const roundingFlicks = 1.05 * tickFlicks(track.sourceTimeBase ?? stream.timeBase);
    this.#roundingFlicks = Math.min(roundingFlicks, MAX_ROUNDING_FLICKS, this.#frameFlicks / 4);
    this.#reorderLimit = bitstreamFor(track.codec, stream).reorderLimit;
  }

  /** A time that the decode timestamps, by which streams are interleaved, have certainly reached. */
  get reachedFlicks(): number {
    return this.#placed.length > this.#reorderLimit ? Math.min(...this.#placed.map(({ pts }) => pts)) : 0;
  }

  align(packet: Packet, flicks: number): Packet {
    this.#gridFlicks ??= this.#snap(flicks, 0);
    const pts = this.#separate(this.#snap(flicks, this.#gridFlicks));
    this.#unorderedFlicks.push(pts);
    this.#cover(this.#reorderLimit);
    this.endFlicks = Math.max(this.endFlicks, Math.round(pts + this.#frameFlicks));
    // Video can be held for long, and a small view would keep its whole chunk, sound and all, alive.
    const { data } = packet;
    return { ...packet, pts, data: data.length * 2 < data.buffer.byteLength ? Buffer.from(data) : data };
  }

  /** No more packets will come. */
  finish(): void {
    this.#cover(0);
  }

  #cover(framesToKeep: number): void {
    const flicks = this.#unorderedFlicks.sort((a, b) => a - b);
    for (const pts of flicks.splice(0, flicks.length - framesToKeep)) this.coverage.add(pts, this.#frameFlicks);
  }

  /** Browsers' recorders now and then give two frames one timestamp. The second is shown a little later. */
  #separate(statedFlicks: number): number {
    const nearFlicks = Math.min(REPEAT_FLICKS, this.#frameFlicks / 8);
    let pts = statedFlicks;
    for (const other of this.#placed) {
      const collides = pts > other.statedFlicks - nearFlicks && pts < other.pts + nearFlicks;
      if (collides) pts = other.pts + Math.round(this.#frameFlicks / 3);
    }
    if (pts - statedFlicks > MAX_NUDGE_FLICKS) pts = statedFlicks;
    if (this.#placed.push({ statedFlicks, pts }) > this.#reorderLimit + 1) this.#placed.shift();
    return pts;
  }

  #snap(flicks: number, gridFlicks: number): number {
    const nearest = gridFlicks + Math.round((flicks - gridFlicks) / this.#frameFlicks) * this.#frameFlicks;
    return Math.round(Math.abs(nearest - flicks) <= this.#roundingFlicks ? nearest : flicks);
  }
}

import { CutError } from '../../error.js';
import type { AudioFrame, Joiner, PlacedFrame } from './codec.js';
import { borrowedBytes, enlarged, muted, roomBytes, spareBytes } from './mp3-frame.js';

/** The most that main_data_begin can say. */
const MAX_BORROWED_BYTES = 511;
/** Nothing comes before an output's first frames, so they give up their sound to carry the bytes of the next. */
export const MAX_MUTED_OPENING_FRAMES = 2;

/** The latest frames: as many as the next one can borrow from. */
class Reservoir {
  bytes = 0;
  readonly frames: Buffer[] = [];

  add(frame: Buffer): void {
    this.frames.push(frame);
    this.bytes += roomBytes(frame);
  }

  /** Takes out the oldest frame, if it is out of reach. */
  release(): Buffer | undefined {
    const oldest = this.frames[0];
    if (!oldest || this.bytes - roomBytes(oldest) < MAX_BORROWED_BYTES) return undefined;
    this.bytes -= roomBytes(oldest);
    return this.frames.shift();
  }

  replaceLast(frame: Buffer): void {
    this.bytes -= roomBytes(this.frames.pop() as Buffer);
    this.add(frame);
  }

  readTail(count: number): Buffer {
    return Buffer.concat(this.frames.map((frame) => frame.subarray(-roomBytes(frame)))).subarray(-count);
  }

  writeTail(tail: Buffer): void {
    let left = tail.length;
    for (let index = this.frames.length - 1; left > 0; index--) {
      const frame = Buffer.from(this.frames[index] as Buffer);
      const count = Math.min(left, roomBytes(frame));
      tail.copy(frame, frame.length - count, left - count, left);
      this.frames[index] = frame;
      left -= count;
    }
  }
}

/** At the highest bit rate, a muted frame has room for the most that can be borrowed. */
function withRoom(frame: Buffer, wanted: number, isInPause: boolean): Buffer {
  let grown = frame;
  while (spareBytes(grown) < wanted) {
    const larger = enlarged(grown);
    if (!larger && !isInPause) throw new CutError('AUDIO_NOT_JOINABLE', 'two stretches of MP3 have no room for a join');
    grown = larger ?? muted(grown, borrowedBytes(grown));
  }
  return grown;
}

/**
 * Moves the bytes that the frame after a join borrows into the spare room of the frames before the join. If that is too
 * small, a frame is enlarged. Muting one leaves a hole in the room tone, so that is only for the highest bit rate.
 */
export class Mp3Joiner implements Joiner {
  readonly #samples: number;
  readonly #isInPause: boolean;
  readonly #output = new Reservoir();
  #source = new Reservoir();
  /** How many bytes at the end of the output's main data are those that the source has before the next frame. */
  #intactBytes = 0;
  #keptCount = 0;

  /** `isInPause` if every join lies in a pause. */
  constructor(frameSamples: number, isInPause = false) {
    this.#isInPause = isInPause;
    this.#samples = frameSamples;
  }

  drop(frame: PlacedFrame): void {
    if (frame.followsBreak) this.#source = new Reservoir();
    this.#intactBytes = 0;
    this.#remember(frame.data);
  }

  keep({ data, followsBreak }: PlacedFrame, output: AudioFrame[]): void {
    if (followsBreak) {
      this.#source = new Reservoir();
      this.#intactBytes = 0;
    }
    this.#output.add(borrowedBytes(data) <= this.#intactBytes ? data : this.#join(data));
    this.#intactBytes += roomBytes(data);
    this.#keptCount++;
    this.#remember(data);
    for (let done = this.#output.release(); done; done = this.#output.release()) {
      output.push({ data: done, samples: this.#samples });
    }
  }

  finish(): AudioFrame[] {
    return this.#output.frames.splice(0).map((data) => ({ data, samples: this.#samples }));
  }

  #remember(frame: Buffer): void {
    this.#source.add(frame);
    while (this.#source.release());
  }

  #join(frame: Buffer): Buffer {
    const wanted = borrowedBytes(frame);
    const last = this.#output.frames.at(-1);
    const spare = last ? Math.min(spareBytes(last), this.#output.bytes) : 0;
    const isOpening = this.#keptCount < MAX_MUTED_OPENING_FRAMES && spare < wanted;
    if (!last || isOpening || wanted > this.#source.bytes) return muted(frame, Math.min(wanted, spare));
    if (spare < wanted) this.#output.replaceLast(withRoom(last, wanted, this.#isInPause));
    this.#output.writeTail(this.#source.readTail(wanted));
    this.#intactBytes = wanted;
    return frame;
  }
}

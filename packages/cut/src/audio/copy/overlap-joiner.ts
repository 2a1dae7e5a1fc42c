import type { AudioFrame, PlacedFrame } from './codec.js';
import { borrowedBytes, spareBytes } from './mp3-frame.js';
import { Mp3Joiner } from './mp3-joiner.js';

/**
 * In frames. Each stretch runs on into the next by `overlap`, and is joined to it from `firstJoin` to `lastJoin` frames
 * in. By then the later encoder's rate control has settled. It also chooses the same windows as the earlier one, as
 * those follow from the last few frames of sound alone, so aliasing cancels across a join as between any two frames.
 * The frames after `lastJoin` are for the earlier encoder to look ahead at.
 */
export const STRETCH_FRAMES = {
  aac: { length: 512, firstJoin: 32, lastJoin: 32, overlap: 40 },
  mp3: { length: 1024, firstJoin: 16, lastJoin: 56, overlap: 64 },
} as const;

/** Makes one track of the frames of stretches that were encoded apart, on one grid of frames. */
export class OverlapJoiner {
  readonly #shape: (typeof STRETCH_FRAMES)['aac' | 'mp3'];
  readonly #samples: number;
  readonly #mp3: Mp3Joiner | undefined;
  /** The frames so far of the stretch that is being taken, and of those after it. */
  readonly #stretches: Buffer[][] = [];
  #nextIndex = 0;

  constructor(codec: 'aac' | 'mp3', frameSamples: number) {
    this.#shape = STRETCH_FRAMES[codec];
    this.#samples = frameSamples;
    this.#mp3 = codec === 'mp3' ? new Mp3Joiner(frameSamples) : undefined;
  }

  /** Returns the list to which the next stretch's frames are to be added. */
  open(): Buffer[] {
    const frames: Buffer[] = [];
    this.#stretches.push(frames);
    return frames;
  }

  /** Adds to `output` the frames that are now settled. With `ended`, every stretch is complete. */
  take(output: AudioFrame[], ended: boolean): void {
    const { length, firstJoin, lastJoin } = this.#shape;
    const [earlier = [], later = []] = this.#stretches;
    if (earlier.length < length + lastJoin || later.length <= lastJoin) {
      this.#keep(earlier, ended ? earlier.length : Math.min(earlier.length, length + firstJoin), output);
      if (ended) output.push(...(this.#mp3?.finish() ?? []));
      return;
    }
    const join = this.#mp3 ? this.#roomiestJoin(earlier, later) : lastJoin;
    this.#keep(earlier, length + join, output);
    for (const [index, data] of later.slice(0, join).entries()) this.#mp3?.drop(this.#placed(data, index));
    this.#stretches.shift();
    this.#nextIndex = join;
    this.take(output, ended);
  }

  /** The last join where the earlier frames have room for what the later ones borrow, or else the nearest to that. */
  #roomiestJoin(earlier: readonly Buffer[], later: readonly Buffer[]): number {
    const { length, firstJoin, lastJoin } = this.#shape;
    const lack = (join: number): number =>
      Math.max(0, borrowedBytes(later[join] as Buffer) - spareBytes(earlier[length + join - 1] as Buffer));
    let best: number = lastJoin;
    for (let join = lastJoin; join >= firstJoin; join--) if (lack(join) < lack(best)) best = join;
    return best;
  }

  #keep(frames: readonly Buffer[], untilIndex: number, output: AudioFrame[]): void {
    for (; this.#nextIndex < untilIndex; this.#nextIndex++) {
      const frame = this.#placed(frames[this.#nextIndex] as Buffer, this.#nextIndex);
      if (this.#mp3) this.#mp3.keep(frame, output);
      else output.push(frame);
    }
  }

  #placed(data: Buffer, index: number): PlacedFrame {
    return { data, samples: this.#samples, startSample: index * this.#samples, followsBreak: index === 0 };
  }
}

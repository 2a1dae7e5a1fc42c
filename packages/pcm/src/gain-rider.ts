import { concat } from './series.js';
import type { PcmProcessor } from './transform.js';

/** Listens to sound a frame at a time, and sets each frame's gain once it has heard enough of what follows. */
export interface GainJudge {
  /** Over all channels. */
  readonly frameLength: number;
  /** Gives the gains, as factors, of the next frames that it is now sure of. After the end, it hears silence. */
  hear(frame: Float32Array): readonly number[];
}

/** Holds sound back until its gain is known, and runs the gain straight from one frame's end to the next. */
export class GainRider implements PcmProcessor {
  readonly #judge: GainJudge;
  readonly #waiting: Float32Array[] = [];
  #rest: Float32Array = new Float32Array(0);
  #gain: number | undefined;

  constructor(judge: GainJudge) {
    this.#judge = judge;
  }

  add(samples: Float32Array): Float32Array[] {
    const { frameLength } = this.#judge;
    const ready: Float32Array[] = [];
    this.#rest = concat(Float32Array, [this.#rest, samples]);
    for (; this.#rest.length >= frameLength; this.#rest = this.#rest.subarray(frameLength)) {
      const frame = this.#rest.subarray(0, frameLength);
      this.#waiting.push(frame);
      for (const gain of this.#judge.hear(frame)) ready.push(this.#ramp(this.#waiting.shift() as Float32Array, gain));
    }
    return ready.length > 0 ? [concat(Float32Array, ready)] : [];
  }

  finish(): Float32Array[] {
    const { frameLength } = this.#judge;
    const owedCount = this.#waiting.length * frameLength + this.#rest.length;
    const blocks: Float32Array[] = [];
    for (let count = 0; count < owedCount; count = blocks.reduce((sum, { length }) => sum + length, 0))
      blocks.push(...this.add(new Float32Array(frameLength)));
    return [concat(Float32Array, blocks).subarray(0, owedCount)];
  }

  #ramp(frame: Float32Array, to: number): Float32Array {
    const from = this.#gain ?? to;
    const step = (to - from) / frame.length;
    if (from !== 1 || to !== 1)
      for (let at = 0; at < frame.length; at++) frame[at] = (frame[at] as number) * (from + step * at);
    this.#gain = to;
    return frame;
  }
}

import { toSeconds } from '@hushcut/timeline';
import { CutError } from '../error.js';
import type { Frame, MiniGop } from './frame.js';

const MAX_MINI_GOP_FRAMES = 256;

/** Finds the display order of frames that arrive in decode order, and with it their ends and their mini-GOPs. */
export class MiniGopSplitter {
  readonly #reorderLimit: number;
  /** Frames that a later one could still be shown before, by timestamp. */
  readonly #unordered: Frame[] = [];
  readonly #decoded: Frame[] = [];
  #displayed: Frame[] = [];
  #last: Frame | undefined;

  constructor(reorderLimit: number) {
    this.#reorderLimit = reorderLimit;
  }

  /** Every frame that starts up to this time has arrived. */
  get knownFlicks(): number {
    return this.#last?.packet.pts ?? 0;
  }

  *add(frame: Frame): Generator<MiniGop> {
    const { pts } = frame.packet;
    const place = this.#unordered.findLastIndex(({ packet }) => packet.pts <= pts);
    const previous = this.#unordered[place] ?? this.#last;
    if ((previous && pts <= previous.packet.pts) || this.#decoded.length > MAX_MINI_GOP_FRAMES) {
      throw new CutError(
        'UNTRUSTED_PACKETS',
        `the video's timestamps repeat or run backward near ${toSeconds(pts).toFixed(1)} s`,
      );
    }
    this.#unordered.splice(place + 1, 0, frame);
    this.#decoded.push(frame);
    yield* this.#order(this.#reorderLimit);
  }

  /** The last frame lasts until `endFlicks`. */
  *finish(endFlicks: number): Generator<MiniGop> {
    yield* this.#order(0);
    if (this.#last) this.#last.endFlicks = endFlicks;
  }

  *#order(framesToKeep: number): Generator<MiniGop> {
    for (const frame of this.#unordered.splice(0, this.#unordered.length - framesToKeep)) {
      if (this.#last) this.#last.endFlicks = frame.packet.pts;
      this.#last = frame;
      const count = this.#displayed.push(frame);
      if (this.#decoded.slice(0, count).some(({ packet }) => packet.pts > frame.packet.pts)) continue;
      yield { inDecodeOrder: this.#decoded.splice(0, count) as [Frame], inDisplayOrder: this.#displayed };
      this.#displayed = [];
    }
  }
}

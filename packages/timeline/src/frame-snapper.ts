import type { Decision } from './decision.js';
import { FLICKS_PER_SECOND, toFlicks } from './flicks.js';

/** A frame longer than this is cut like a still, even at a constant rate. */
const MAX_CELL_FLICKS = toFlicks(0.25);
/** A little over the error of a time that was rounded to the millisecond. */
const ROUNDED_FLICKS = toFlicks(0.0006);

/**
 * Moves decisions onto frame boundaries, rounding so that more is kept.
 *
 * Time is divided into cells, and a cell is kept if any of it is. A frame is one cell. A still, and any time with no
 * picture, is divided into cells of the usual frame length, so that a pause inside it still goes.
 */
export class FrameSnapper {
  readonly #cellFlicks: number | undefined;
  readonly #toleranceFlicks: number;
  readonly #frameStarts: number[] = [];
  readonly #decisions: Decision[] = [];
  #cursorFlicks = 0;

  /** With no `cellFlicks`, decisions stay where they are. `isRounded` allows for times given to the millisecond. */
  constructor(cellFlicks: number | undefined, isRounded = false) {
    this.#cellFlicks = cellFlicks;
    this.#toleranceFlicks = cellFlicks !== undefined && isRounded ? ROUNDED_FLICKS : 0;
  }

  /** The length of a cell at this frame rate. */
  static cellFlicks({ num, den }: { readonly num: number; readonly den: number }): number {
    const flicks = (FLICKS_PER_SECOND * den) / num;
    return Math.round(flicks > MAX_CELL_FLICKS ? flicks / Math.ceil((4 * flicks) / MAX_CELL_FLICKS) : flicks);
  }

  /** Frames may be added in any order. */
  addFrame(startFlicks: number): void {
    if (this.#cellFlicks === undefined) return;
    this.#frameStarts.splice(this.#frameStarts.findLastIndex((start) => start <= startFlicks) + 1, 0, startFlicks);
  }

  addDecision(decision: Decision): void {
    if (this.#decisions.at(-1)?.speed === decision.speed) this.#decisions.pop();
    this.#decisions.push(decision);
  }

  /** Returns what can be settled, given every frame up to `knownFlicks` and a recording that reaches `endFlicks`. */
  *advance(knownFlicks: number, endFlicks: number): Generator<Decision> {
    while (this.#cursorFlicks < endFlicks) {
      const passedFlicks = this.#cursorFlicks + this.#toleranceFlicks;
      while ((this.#decisions[0]?.untilFlicks ?? Number.NaN) <= passedFlicks) this.#decisions.shift();
      const cellEnd = this.#cellEnd(knownFlicks);
      if (cellEnd === undefined) return;
      const untilFlicks = Math.min(cellEnd, endFlicks);
      const speed = this.#speedUntil(untilFlicks - this.#toleranceFlicks);
      if (speed === undefined) return;
      this.#cursorFlicks = untilFlicks;
      yield { untilFlicks, speed };
    }
  }

  #cellEnd(knownFlicks: number): number | undefined {
    if (this.#cellFlicks === undefined) return this.#decisions[0]?.untilFlicks;
    while ((this.#frameStarts[0] ?? Number.NaN) <= this.#cursorFlicks) this.#frameStarts.shift();
    const nextFrame = this.#frameStarts[0] ?? Number.POSITIVE_INFINITY;
    const longestEnd = this.#cursorFlicks + 1.5 * this.#cellFlicks;
    if (Math.min(nextFrame, longestEnd) > knownFlicks) return undefined;
    return nextFrame <= longestEnd ? nextFrame : this.#cursorFlicks + this.#cellFlicks;
  }

  /** Normal speed if any part of the cell is kept at that, or else the slowest that a part is kept at. */
  #speedUntil(cellEndFlicks: number): number | undefined {
    let speed = 0;
    for (const decision of this.#decisions) {
      if (decision.speed === 1 || (decision.speed > 0 && (speed === 0 || decision.speed < speed)))
        speed = decision.speed;
      if (speed === 1 || decision.untilFlicks >= cellEndFlicks) return speed;
    }
    return undefined;
  }
}

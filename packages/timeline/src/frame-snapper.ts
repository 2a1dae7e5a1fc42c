import type { Decision } from './decision.js';
import { FLICKS_PER_SECOND, toFlicks } from './flicks.js';

/** A frame longer than this is cut like a still, even at a constant rate. */
const MAX_CELL_FLICKS = toFlicks(0.25);
/** Rounding to cells longer than this can leave a syllable of what was cut, or take one from beside it. */
const MAX_UNDIVIDED_FLICKS = toFlicks(0.05);
/** A little over the error of a time that was rounded to the millisecond. */
const ROUNDED_FLICKS = toFlicks(0.0006);

/**
 * Moves decisions onto frame boundaries, rounding so that more is kept.
 *
 * Time is divided into cells, and a cell is kept if any of it is. A frame is one cell. A still, and any time with no
 * picture, is divided into cells of the usual frame length, so that a pause inside it still goes. Under 20 frames a
 * second, a cell is divided again where an exact decision ends.
 */
export class FrameSnapper {
  readonly #cellFlicks: number | undefined;
  readonly #toleranceFlicks: number;
  readonly #frameStarts: number[] = [];
  readonly #decisions: Decision[] = [];
  #cursorFlicks = 0;
  #cellEndFlicks = 0;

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

  /** What to add to each end of an exact cut, so that it falls on the nearest boundary and not on the one inside it. */
  static allowanceFlicks(cellFlicks: number): number {
    return cellFlicks > MAX_UNDIVIDED_FLICKS ? 0 : Math.floor(cellFlicks / 2);
  }

  /** Frames may be added in any order. */
  addFrame(startFlicks: number): void {
    if (this.#cellFlicks === undefined) return;
    this.#frameStarts.splice(this.#frameStarts.findLastIndex((start) => start <= startFlicks) + 1, 0, startFlicks);
  }

  addDecision(decision: Decision): void {
    const last = this.#decisions.at(-1);
    if (last?.speed === decision.speed && !last.isExact) this.#decisions.pop();
    this.#decisions.push(decision);
  }

  /** Returns what can be settled, given every frame up to `knownFlicks` and a recording that reaches `endFlicks`. */
  *advance(knownFlicks: number, endFlicks: number): Generator<Decision> {
    while (this.#cursorFlicks < endFlicks) {
      const passedFlicks = this.#cursorFlicks + this.#toleranceFlicks;
      while ((this.#decisions[0]?.untilFlicks ?? Number.NaN) <= passedFlicks) this.#decisions.shift();
      const cellEnd = this.#cellEndFlicks > this.#cursorFlicks ? this.#cellEndFlicks : this.#cellEnd(knownFlicks);
      if (cellEnd === undefined) return;
      const untilFlicks = Math.min(this.#divided(cellEnd), endFlicks);
      const speed = this.#speedUntil(untilFlicks - this.#toleranceFlicks);
      if (speed === undefined) return;
      this.#cursorFlicks = untilFlicks;
      if (untilFlicks < Math.min(cellEnd, endFlicks)) this.#cellEndFlicks = cellEnd;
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

  /** Where the first exact decision inside a long cell ends, or else the cell. */
  #divided(cellEndFlicks: number): number {
    if ((this.#cellFlicks ?? 0) <= MAX_UNDIVIDED_FLICKS) return cellEndFlicks;
    const lastFlicks = cellEndFlicks - this.#toleranceFlicks;
    const first = this.#decisions.find(({ untilFlicks, isExact }) => isExact || untilFlicks >= lastFlicks);
    return first && first.untilFlicks < lastFlicks ? first.untilFlicks : cellEndFlicks;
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

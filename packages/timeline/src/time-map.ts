import type { CutList } from './cut-list.js';
import type { Decision } from './decision.js';
import { toSeconds } from './flicks.js';

/** A kept stretch of the source and its place in the output. */
export interface Segment {
  readonly startFlicks: number;
  readonly endFlicks: number;
  readonly outputStartFlicks: number;
  readonly outputEndFlicks: number;
  readonly speed: number;
}

/** Where each instant of the source lands in the output. It grows decision by decision. */
export class TimeMap {
  readonly #segments: Segment[] = [];
  #settledFlicks = 0;

  /** In order. The last one may still grow while it ends at `settledFlicks`. */
  get segments(): readonly Segment[] {
    return this.#segments;
  }

  /** How much of the source is decided. */
  get settledFlicks(): number {
    return this.#settledFlicks;
  }

  /** How long the output is so far. */
  get outputFlicks(): number {
    return this.#segments.at(-1)?.outputEndFlicks ?? 0;
  }

  /** How many stretches of the source are dropped, at its start and end included. */
  get cutCount(): number {
    let count = 0;
    let reachedFlicks = 0;
    for (const { startFlicks, endFlicks } of this.#segments) {
      if (startFlicks > reachedFlicks) count++;
      reachedFlicks = endFlicks;
    }
    return reachedFlicks < this.#settledFlicks ? count + 1 : count;
  }

  /** Adds the next decision, which must end at a finite time. */
  extend({ untilFlicks, speed }: Decision): void {
    const fromFlicks = this.#settledFlicks;
    if (untilFlicks <= fromFlicks) return;
    this.#settledFlicks = untilFlicks;
    if (speed === 0) return;

    const last = this.#segments.at(-1);
    const grown = last?.endFlicks === fromFlicks && last.speed === speed ? this.#segments.pop() : undefined;
    const startFlicks = grown?.startFlicks ?? fromFlicks;
    const outputStartFlicks = this.outputFlicks;
    const outputEndFlicks = outputStartFlicks + untilFlicks - startFlicks;
    this.#segments.push({ startFlicks, endFlicks: untilFlicks, outputStartFlicks, outputEndFlicks, speed });
  }

  /** The output time of a source time. A dropped instant lands on the join that replaces it. */
  toOutputFlicks(sourceFlicks: number): number {
    let low = 0;
    let high = this.#segments.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#segments[middle] as Segment).endFlicks <= sourceFlicks) low = middle + 1;
      else high = middle;
    }
    const segment = this.#segments[low];
    if (!segment) return this.outputFlicks;
    return segment.outputStartFlicks + Math.max(0, sourceFlicks - segment.startFlicks);
  }

  /** The map as a cut list, in seconds. */
  toCutList(): CutList {
    const keep = this.#segments.map(({ startFlicks, endFlicks }) => ({
      start: toSeconds(startFlicks),
      end: toSeconds(endFlicks),
    }));
    return { version: 1, duration: toSeconds(this.#settledFlicks), keep };
  }
}

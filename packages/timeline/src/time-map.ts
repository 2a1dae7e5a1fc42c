import type { CutList } from './cut-list.js';
import type { Decision } from './decision.js';
import { toFlicks, toSeconds } from './flicks.js';
import { lastPassing } from './search.js';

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
  #settledFlicks: number;
  /** How long the output would be if no segment were rounded to frames. */
  #idealFlicks: number;

  /**
   * A segment at another speed lasts a whole number of `frameFlicks`. The rounding never adds up.
   * The source begins at `originFlicks`, which is zero or earlier. In the output it begins at `introFlicks`.
   */
  constructor(
    readonly frameFlicks = 1,
    readonly originFlicks = 0,
    readonly introFlicks = 0,
  ) {
    this.#idealFlicks = introFlicks;
    this.#settledFlicks = originFlicks;
  }

  /** The map of a cut list, at its very times. */
  static fromCutList({ keep, start: originSeconds = 0, duration = 0, intro = 0 }: CutList): TimeMap {
    const map = new TimeMap(1, toFlicks(originSeconds), toFlicks(intro));
    for (const { start, end, speed = 1 } of keep) {
      map.extend({ untilFlicks: toFlicks(start), speed: 0 });
      map.extend({ untilFlicks: toFlicks(end), speed });
    }
    map.extend({ untilFlicks: toFlicks(duration), speed: 0 });
    return map;
  }

  /** In order. The last one may still grow while it ends at `settledFlicks`. */
  get segments(): readonly Segment[] {
    return this.#segments;
  }

  /** The time up to which the source is decided. */
  get settledFlicks(): number {
    return this.#settledFlicks;
  }

  /** How long the output is so far. */
  get outputFlicks(): number {
    return this.#segments.at(-1)?.outputEndFlicks ?? this.introFlicks;
  }

  /** How many stretches of the source are dropped or played at another speed, at its start and end included. */
  get cutCount(): number {
    let count = 0;
    let reachedFlicks = this.originFlicks;
    for (const { startFlicks, endFlicks, speed } of this.#segments) {
      if (startFlicks > reachedFlicks) count++;
      if (speed !== 1) count++;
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
    this.#idealFlicks += (untilFlicks - fromFlicks) / speed;
    const frameCount = Math.max(0, Math.round((this.#idealFlicks - outputStartFlicks) / this.frameFlicks));
    const outputEndFlicks =
      outputStartFlicks + (speed === 1 ? untilFlicks - startFlicks : frameCount * this.frameFlicks);
    this.#segments.push({ startFlicks, endFlicks: untilFlicks, outputStartFlicks, outputEndFlicks, speed });
  }

  /** The output time of a source time. A dropped instant lands on the join that replaces it. */
  toOutputFlicks(sourceFlicks: number): number {
    const segment = this.#segments[lastPassing(this.#segments, ({ endFlicks }) => endFlicks <= sourceFlicks) + 1];
    if (!segment) return this.outputFlicks;
    const playedFlicks = Math.round(Math.max(0, sourceFlicks - segment.startFlicks) / segment.speed);
    return Math.min(segment.outputStartFlicks + playedFlicks, segment.outputEndFlicks);
  }

  /** The decisions that make this map, from its origin on. Whatever follows its last segment is dropped. */
  toDecisions(): Decision[] {
    const decisions = this.#segments.flatMap(({ startFlicks, endFlicks, speed }, index) => [
      ...(startFlicks > (this.#segments[index - 1]?.endFlicks ?? this.originFlicks)
        ? [{ untilFlicks: startFlicks, speed: 0 }]
        : []),
      { untilFlicks: endFlicks, speed },
    ]);
    return [...decisions, { untilFlicks: Number.POSITIVE_INFINITY, speed: 0 }];
  }

  /** The map as a cut list, in seconds. */
  toCutList(): CutList {
    const keep = this.#segments.map(({ startFlicks, endFlicks, speed }) => ({
      start: toSeconds(startFlicks),
      end: toSeconds(endFlicks),
      ...(speed !== 1 && { speed }),
    }));
    const start = toSeconds(this.originFlicks);
    return { version: 1, ...(start < 0 && { start }), duration: toSeconds(this.#settledFlicks), keep };
  }
}

import type { Decision } from './decision.js';
import { toFlicks } from './flicks.js';

/** Seconds from the source's start. `end` may be `Infinity`. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
}

export interface Overrides {
  /** Kept at normal speed, whatever else says otherwise. */
  readonly keep?: readonly TimeSpan[];
  /** Dropped, except where `keep` overlaps. */
  readonly cut?: readonly TimeSpan[];
  /** Play what would be dropped this many times as fast instead. It does not apply to `cut`. */
  readonly silentSpeed?: number;
}

/** Changes a run of decisions as the user asks. Spans may overlap and come in any order. */
export class Overruler {
  readonly #silentSpeed: number;
  /** Where a span starts or ends, latest first. */
  readonly #edges: { readonly flicks: number; readonly kind: 'keep' | 'cut'; readonly step: number }[];
  /** How many spans of each kind cover the present instant. */
  readonly #depth = { keep: 0, cut: 0 };
  #decidedFlicks = 0;

  constructor(overrides: Overrides) {
    this.#silentSpeed = overrides.silentSpeed ?? 0;
    this.#edges = (['keep', 'cut'] as const)
      .flatMap((kind) =>
        (overrides[kind] ?? []).flatMap(({ start, end }) => [
          { flicks: toFlicks(start), kind, step: 1 },
          { flicks: toFlicks(end), kind, step: -1 },
        ]),
      )
      .sort((a, b) => b.flicks - a.flicks || 0);
  }

  /** Call with each decision in turn. */
  apply({ untilFlicks, speed }: Decision): Decision[] {
    const decisions: Decision[] = [];
    while (this.#decidedFlicks < untilFlicks) {
      const edge = this.#edges.at(-1);
      if (edge && edge.flicks <= this.#decidedFlicks) {
        this.#depth[edge.kind] += edge.step;
        this.#edges.pop();
        continue;
      }
      this.#decidedFlicks = Math.min(untilFlicks, edge?.flicks ?? untilFlicks);
      const { keep, cut } = this.#depth;
      decisions.push({
        untilFlicks: this.#decidedFlicks,
        speed: keep > 0 ? 1 : cut > 0 ? 0 : speed || this.#silentSpeed,
      });
    }
    return decisions;
  }
}

import type { Word } from '@hushcut/words';
import type { Steps } from '@hushcut/words/internal';
import type { Features } from './features.js';
import { costOf, KINDS, SOUNDS, type Sound, soundsOf } from './sounds.js';
import { STEPS_PER_SECOND, type Step } from './windows.js';

const COSTS = {
  /** For a sound that is `e` times as long or as short as usual. */
  length: 3,
  /** For ending a sound where nothing changes. */
  steadyEnd: 3,
  /** For each second that a sound lies outside its phrase, whose times are only good to `SLACK_SECONDS`. */
  drift: 5,
  gap: 3,
  /** For each step in a gap: a pause where there may be speech, a hesitation, or other sound that was not written. */
  pause: 1.5,
  held: 1.5,
  heldApart: 0.3,
  unwritten: 5,
};
const SLACK_SECONDS = 0.3;
const MOST_DRIFT_SECONDS = 2;
/** In the terms of `Features`: a change that surely ends a sound. */
const CLEAR_CHANGE = 2.5;
/** A sound is at most so many times its usual length. */
const MOST_STRETCH = 10;

/** Viterbi's search: the least cost of reaching each step, part after part. Each gives where it began, by its end. */
class Search {
  costs: Float64Array;

  constructor(stepCount: number) {
    this.costs = new Float64Array(stepCount + 1).fill(Infinity, 1);
  }

  /** One sound, of a log-normal length. `sums` are the running total of its steps' costs. */
  addSound(sums: readonly number[], usualSteps: number, endCost: (step: number) => number): Int16Array {
    const before = this.costs;
    const starts = new Int16Array(before.length);
    const lengthCosts = Array.from(
      { length: MOST_STRETCH * usualSteps },
      (_, steps) => COSTS.length * Math.log(steps / usualSteps) ** 2,
    );
    this.costs = before.map((_, to) => {
      let least = Infinity;
      for (let from = Math.max(0, to + 1 - lengthCosts.length); from < to; from++) {
        const cost = (before[from] as number) - (sums[from] as number) + (lengthCosts[to - from] as number);
        if (cost >= least) continue;
        least = cost;
        starts[to] = from;
      }
      return least + (sums[to] as number) + endCost(to);
    });
    return starts;
  }

  /** What lies between two words: mostly nothing, or else a gap of any length. */
  addGap(sums: readonly number[]): Int16Array {
    const starts = new Int16Array(this.costs.length);
    let best = { from: 0, cost: Infinity };
    this.costs = this.costs.map((without, step) => {
      const sum = sums[step] as number;
      const within = best.cost + sum + COSTS.gap;
      starts[step] = within < without ? best.from : step;
      if (without - sum < best.cost) best = { from: step, cost: without - sum };
      return Math.min(within, without);
    });
    return starts;
  }
}

function runningSum(values: readonly number[]): number[] {
  const sums = [0];
  for (const value of values) sums.push((sums.at(-1) as number) + value);
  return sums;
}

/** Where each word is said in a window. The `held` spans are likely to be no word. None, if there are more sounds in them than it could hold. */
export function align(
  words: readonly Word[],
  steps: readonly Step[],
  features: readonly Features[],
  held: readonly Steps[],
): Steps[] {
  const sums = new Map(KINDS.map((sound) => [sound, runningSum(features.map((own) => costOf(sound, own)))]));
  const gapCost = (own: Features, at: number): number => {
    const heldCost = held.some(({ from, to }) => from <= at && at < to) ? COSTS.heldApart : COSTS.held;
    const extra: Partial<Record<Sound, number>> = {
      pause: COSTS.pause * (steps[at] as Step).probability,
      held: heldCost,
    };
    return Math.min(...KINDS.map((sound) => costOf(sound, own) + (extra[sound] ?? COSTS.unwritten)));
  };
  const gapSums = runningSum(features.map(gapCost));

  const search = new Search(steps.length);
  search.addGap(gapSums);
  const added = words.map((word) => {
    const endCost = (step: number): number => {
      const seconds = step / STEPS_PER_SECOND;
      const drift = Math.max(0, word.startSeconds - seconds - SLACK_SECONDS, seconds - word.endSeconds - SLACK_SECONDS);
      const steadiness = Math.max(0, CLEAR_CHANGE - (features[step]?.[4] ?? CLEAR_CHANGE));
      return COSTS.drift * Math.min(MOST_DRIFT_SECONDS, drift) + COSTS.steadyEnd * steadiness;
    };
    const sounds = soundsOf(word).map((sound) =>
      search.addSound(sums.get(sound) as number[], SOUNDS[sound].steps, endCost),
    );
    return { sounds, gap: search.addGap(gapSums) };
  });
  if (search.costs.at(-1) === Infinity) return [];

  let from = steps.length;
  const backwards = added.reverse().map(({ sounds, gap }) => {
    const to = gap[from] as number;
    from = sounds.reduceRight((step, starts) => starts[step] as number, to);
    return { from, to };
  });
  return backwards.reverse();
}

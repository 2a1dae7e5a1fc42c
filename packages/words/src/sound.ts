import { type TimeMap, toFlicks } from '@hushcut/timeline';
import { columnsOf } from './caption-lines.js';
import type { Transcript, Word } from './transcript.js';

/** A recording's level in dBFS during each step, counted from its start. */
export type LevelAt = (step: number) => number;

/** The steps from `from` up to, but not including, `to`. */
export interface Steps {
  readonly from: number;
  readonly to: number;
}

export const STEPS_PER_SECOND = 100;
const STEP_FLICKS = toFlicks(1 / STEPS_PER_SECOND);
/** Digital silence counts as this in sums. */
export const LOWEST_DB = -120;
/** The longest that a word takes to say, by the width of its text. */
const LONGEST_WORD_STEPS = { base: 70, perColumn: 10 };
/** The background is the level that this share of the steps is under. A sound is `CLEAR_DB` above it. */
const BACKGROUND_SHARE = 0.15;
const CLEAR_DB = 6;
/** Shorter than a vowel, and longer than a click or a chance peak of noise. */
const SYLLABLE_STEPS = 5;

export const toStep = (seconds: number): number => Math.round(seconds * STEPS_PER_SECOND);

export const isStepKept = (map: TimeMap, step: number): boolean =>
  map.toOutputFlicks((step + 0.6) * STEP_FLICKS) > map.toOutputFlicks((step + 0.4) * STEP_FLICKS);

export function loudest(levelAt: LevelAt, fromSeconds: number, toSeconds: number): number {
  let db = -Infinity;
  for (let step = toStep(fromSeconds); step <= toStep(toSeconds); step++) db = Math.max(db, levelAt(step));
  return db;
}

/** The level that `share` of the steps are under. */
export function quantileDb(levelAt: LevelAt, { from, to }: Steps, share: number): number {
  const levels = new Float64Array(Math.max(0, to - from)).map((_, index) => levelAt(from + index));
  return levels.sort()[Math.floor(share * levels.length)] ?? -Infinity;
}

/** The level above which a sound stands out from the background of these steps. */
export const clearDb = (levelAt: LevelAt, steps: Steps): number =>
  quantileDb(levelAt, steps, BACKGROUND_SHARE) + CLEAR_DB;

/** The unbroken runs of steps that pass. */
export function runsOf({ from, to }: Steps, passes: (step: number) => boolean): Steps[] {
  const runs: Steps[] = [];
  for (let step = from; step < to; step++) {
    const first = step;
    while (step < to && passes(step)) step++;
    if (step > first) runs.push({ from: first, to: step });
  }
  return runs;
}

/** Where the level stays above a threshold for as long as a syllable does. */
export const soundsAbove = (levelAt: LevelAt, steps: Steps, thresholdDb: number): Steps[] =>
  runsOf(steps, (step) => levelAt(step) > thresholdDb).filter(({ from, to }) => to - from >= SYLLABLE_STEPS);

/** Where a word is said, `within` the recording. Of one that was stretched over a pause, it is the loudest part. */
export function saidSteps(word: Word, isCue: boolean, levelAt: LevelAt, within: Steps): Steps {
  const from = Math.max(within.from, toStep(word.startSeconds));
  const to = Math.min(within.to, Math.max(from + 1, toStep(word.endSeconds)));
  if (isCue || to - from <= LONGEST_WORD_STEPS.base) return { from, to };
  const length = LONGEST_WORD_STEPS.base + LONGEST_WORD_STEPS.perColumn * columnsOf(word.text ?? '');
  if (to - from <= length) return { from, to };
  let best = { from, gainDb: 0 };
  let gainDb = 0;
  for (let step = from; step + length < to; step++) {
    gainDb += Math.max(LOWEST_DB, levelAt(step + length)) - Math.max(LOWEST_DB, levelAt(step));
    if (gainDb > best.gainDb) best = { from: step + 1, gainDb };
  }
  return { from: best.from, to: best.from + length };
}

/** When each word that is not marked is loudest, in seconds. */
export function findPeaks({ words }: Transcript, levelAt: LevelAt, endSeconds: number): number[] {
  return words.flatMap((word) => {
    if (word.isCut) return [];
    const { from, to } = saidSteps(word, false, levelAt, { from: 0, to: toStep(endSeconds) });
    let peak = Math.floor((from + to) / 2);
    for (let step = from; step < to; step++) if (levelAt(step) > levelAt(peak)) peak = step;
    return [(peak + 0.5) / STEPS_PER_SECOND];
  });
}

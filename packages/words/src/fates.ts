import { type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import {
  clearDb,
  isStepKept,
  type LevelAt,
  LOWEST_DB,
  loudest,
  STEPS_PER_SECOND,
  type Steps,
  saidSteps,
  soundsAbove,
  toStep,
} from './sound.js';
import { endsClause } from './text.js';
import type { Transcript, Word } from './transcript.js';

/** A cue holds several words, so less of it is reason enough to show it. */
const HEARD_SHARE = { word: 0.5, cue: 0.25 };
/** A word that is timed shorter than this has no place of its own to be judged by. */
export const TRACE_SECONDS = 0.02;
/** A word lies in a pause if it and this much on one side of it are `PAUSE_DB` under the words around it. */
const PAUSE_SECONDS = 0.2;
const PAUSE_DB = 10;
const AROUND_WORD_COUNT = 3;

const playedSeconds = (map: TimeMap, { startSeconds, endSeconds }: Word): number =>
  toSeconds(map.toOutputFlicks(toFlicks(endSeconds)) - map.toOutputFlicks(toFlicks(startSeconds)));

const isWhole = (map: TimeMap, word: Word): boolean =>
  playedSeconds(map, word) > word.endSeconds - word.startSeconds - TRACE_SECONDS / 2 &&
  isStepKept(map, toStep(word.startSeconds));

/** By amplitude, so that the pause in a word's times counts for little. */
function keptShare(cuts: TimeMap, { from, to }: Steps, levelAt: LevelAt): number {
  let kept = 0;
  let all = 0;
  for (let step = from; step < to; step++) {
    const amplitude = 10 ** (Math.max(LOWEST_DB, levelAt(step)) / 20);
    if (isStepKept(cuts, step)) kept += amplitude;
    all += amplitude;
  }
  return kept / all;
}

/** Whether nothing sounds in these steps, unlike in those of the words `around`. */
function isInPause(steps: Steps, around: readonly Steps[], levelAt: LevelAt, within: Steps): boolean {
  const peakDb = ({ from, to }: Steps, beforeSeconds = 0, afterSeconds = 0): number =>
    loudest(levelAt, from / STEPS_PER_SECOND - beforeSeconds, (to - 1) / STEPS_PER_SECOND + afterSeconds);
  const ownDb = Math.min(peakDb(steps, PAUSE_SECONDS, 0), peakDb(steps, 0, PAUSE_SECONDS));
  if (!around.some((other) => peakDb(other) > ownDb + PAUSE_DB)) return false;
  const nearby = {
    from: Math.max(within.from, steps.from - STEPS_PER_SECOND),
    to: Math.min(within.to, steps.to + STEPS_PER_SECOND),
  };
  return soundsAbove(levelAt, steps, clearDb(levelAt, nearby)).length === 0;
}

/**
 * The transcript as it suits the result of `cuts`. A mark stays only on a word that is mostly gone, and other words get
 * their `fate`. `edited` lacks only what the user removed: a word that it leaves whole can lose nothing but a pause.
 */
export function withFates(transcript: Transcript, cuts: TimeMap, edited: TimeMap, levelAt: LevelAt): Transcript {
  const { isByCue = false } = transcript;
  const within = { from: 0, to: toStep(toSeconds(cuts.settledFlicks)) };
  const said = transcript.words.map((word) => saidSteps(word, isByCue, levelAt, within));
  const words = transcript.words.map((given, index): Word => {
    const word = given.fate ? { ...given, fate: undefined } : given;
    const steps = said[index] as Steps;
    if (steps.to <= steps.from) return word;
    if (word.isCut) {
      const isTimed = word.endSeconds - word.startSeconds >= TRACE_SECONDS;
      return isTimed && keptShare(cuts, steps, levelAt) > HEARD_SHARE.word ? { ...word, isCut: false } : word;
    }
    if (isWhole(cuts, word)) return word;
    const around = said.slice(Math.max(0, index - AROUND_WORD_COUNT), index + AROUND_WORD_COUNT + 1);
    if (isInPause(steps, around, levelAt, within)) return { ...word, fate: 'mistimed' };
    if (isWhole(edited, word)) return playedSeconds(cuts, word) > TRACE_SECONDS ? word : { ...word, fate: 'mistimed' };
    const isHeard = keptShare(cuts, steps, levelAt) >= HEARD_SHARE[isByCue ? 'cue' : 'word'];
    return isHeard ? word : { ...word, fate: 'removed' };
  });

  // Where the user removed a word's pause, the word is as gone as the one that it is said with.
  followNeighbours(words, (index, other) => {
    const word = words[index] as Word;
    const isOtherGone = words[other]?.isCut || words[other]?.fate === 'removed';
    if (isOtherGone && !isWhole(edited, word)) words[index] = { ...word, fate: 'removed' };
  });
  return { ...transcript, words };
}

/**
 * Visits each mistimed word with the neighbour that it is said with: the next, unless it ends a clause. If that one is
 * mistimed too, it is visited first.
 */
export function followNeighbours(words: readonly Word[], visit: (index: number, neighbour: number) => void): void {
  const mistimed = [...words.keys()].filter((index) => words[index]?.fate === 'mistimed');
  const opens = (index: number): boolean => index + 1 < words.length && !endsClause(words[index]?.text ?? '');
  for (const index of mistimed) if (!opens(index)) visit(index, index - 1);
  for (const index of mistimed.toReversed()) if (opens(index)) visit(index, index + 1);
}

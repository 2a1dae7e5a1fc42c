import type { TimeSpan } from '@hushcut/timeline';
import { type LevelAt, loudest, STEPS_PER_SECOND, toStep } from './sound.js';
import type { Transcript, Word } from './transcript.js';

/** A run of words to cut, as the sound places it. */
export interface PlacedCut extends TimeSpan {
  /** The span with the faint sound on each side of it, which a detector may keep for the words' sake. */
  readonly halo: TimeSpan;
}

/** Recognisers are often 100 ms off. Where no neighbour is near, a cut may go further out. */
const REACH_STEPS = { inward: 12, outward: 25 };
/** The most that a cut leaves of the word at each of its edges. */
const INWARD_SHARE = 0.15;
/** An instant must be this much quieter for each step from the stated edge. */
const DB_PER_STEP = 0.3;
/** The same again for each step nearer than `CLEAR_STEPS` to a neighbour, whose own edge may be wrong. */
const DB_PER_STEP_AT_NEIGHBOUR = 0.8;
const CLEAR_STEPS = 6;
/** How far under the loudest of the cut words a sound is faint, and where it no longer matters how faint. */
const FAINT_DB = 20;
const SILENT_DB = 40;
/** A sound that swells by this much after a dip is another one. */
const SWELL_DB = 9;
/** Longer than the silence inside a "p" or a "t". */
const GAP_STEPS = 12;
const HALO_STEPS = 30;
/** More sound than this between two cut words is no breath, and no error in their times. */
const UNWRITTEN_STEPS = 50;

/** One end of a run of words. Distances are in steps, outward from its stated edge. */
interface Edge {
  /** The level just beyond an instant, relative to the loudest of the run. */
  readonly db: (distance: number) => number;
  /** How much of the word at this end is to be cut. */
  readonly wordSteps: number;
  /** Where the word that stays is said to be. */
  readonly neighbour: number;
}

/** A recogniser may stretch a word over the pause beside it. Only such a pause is a reason to enter a neighbour. */
function opensGap({ db }: Edge, distance: number): boolean {
  for (let step = 0; step < GAP_STEPS; step++) if (db(distance + step) > -FAINT_DB) return false;
  return true;
}

function quietestDistance(edge: Edge): number {
  const { db, wordSteps, neighbour } = edge;
  let [best, leastCost, dipDb] = [0, Infinity, 0];
  const inmost = -Math.min(REACH_STEPS.inward, Math.floor(wordSteps * INWARD_SHARE));
  for (let distance = inmost; distance <= REACH_STEPS.outward; distance++) {
    const levelDb = Math.max(-SILENT_DB, db(distance - 1), db(distance));
    if (distance >= 0) dipDb = Math.min(dipDb, levelDb);
    if (distance > 0 && dipDb < -SWELL_DB && levelDb > dipDb + SWELL_DB) break;
    const isGap = opensGap(edge, distance);
    if (distance > neighbour && !isGap) continue;
    const nearness = isGap ? 0 : Math.max(0, distance + CLEAR_STEPS - neighbour);
    const cost = levelDb + DB_PER_STEP * Math.abs(distance) + DB_PER_STEP_AT_NEIGHBOUR * nearness;
    if (cost < leastCost) [best, leastCost] = [distance, cost];
  }
  return best;
}

function haloDistance({ db, neighbour }: Edge, from: number): number {
  const furthest = Math.min(from + HALO_STEPS, neighbour - GAP_STEPS);
  let distance = from;
  while (distance < furthest && db(distance) < -FAINT_DB) distance++;
  return distance;
}

/** Marked words in a row. */
interface Run extends TimeSpan {
  readonly firstWord: Word;
  readonly lastWord: Word;
}

/** `before` and `after` are where the words that stay end and begin. */
function placeRun(
  { start, end, firstWord, lastWord }: Run,
  before: number,
  after: number,
  levelAt: LevelAt,
): PlacedCut {
  const [first, last] = [toStep(start), toStep(end)];
  const peakDb = loudest(levelAt, start, end);
  // Where nothing sounds, or nothing was measured, every instant is as quiet as any other.
  const relative = (step: number): number => (peakDb === -Infinity ? 0 : levelAt(step) - peakDb);
  const stepsOf = (word: Word): number => Math.min(last - first, toStep(word.endSeconds - word.startSeconds));
  const opening: Edge = {
    db: (at) => relative(first - 1 - at),
    wordSteps: stepsOf(firstWord),
    neighbour: first - toStep(before),
  };
  const closing: Edge = {
    db: (at) => relative(last + at),
    wordSteps: stepsOf(lastWord),
    neighbour: toStep(after) - last,
  };
  const [early, late] = [quietestDistance(opening), quietestDistance(closing)];
  const span = (earlier: number, later: number): TimeSpan => ({
    start: Math.max(0, first - earlier) / STEPS_PER_SECOND,
    end: (last + later) / STEPS_PER_SECOND,
  });
  return { ...span(early, late), halo: span(haloDistance(opening, early), haloDistance(closing, late)) };
}

/** Whether there is something between a run and the next cut word that the recogniser did not write down. */
function hidesSound(run: Run, next: Word, levelAt: LevelAt): boolean {
  const [from, to] = [toStep(run.end), toStep(next.startSeconds)];
  if (to - from <= UNWRITTEN_STEPS) return false;
  const peakDb = Math.max(...[run.lastWord, next].map((word) => loudest(levelAt, word.startSeconds, word.endSeconds)));
  let loudSteps = 0;
  for (let step = from; step < to; step++) if (levelAt(step) > peakDb - FAINT_DB) loudSteps++;
  return loudSteps > UNWRITTEN_STEPS;
}

/** Where to cut the words that are marked, in order. Each end is the quietest instant near the stated one. */
export function placeCuts({ words }: Transcript, levelAt: LevelAt): PlacedCut[] {
  const cuts: PlacedCut[] = [];
  let before = -Infinity;
  let run: Run | undefined;
  const closeRun = (after: number): void => {
    // Words that another speaker's overlap are cut only where they sound alone.
    const alone = run && { ...run, start: Math.max(run.start, before), end: Math.min(run.end, after) };
    if (alone && alone.end > alone.start) cuts.push(placeRun(alone, before, after, levelAt));
    run = undefined;
  };
  for (const word of words) {
    const { startSeconds, endSeconds, isCut } = word;
    if (!isCut || (run && hidesSound(run, word, levelAt))) closeRun(startSeconds);
    if (!isCut) before = Math.max(before, endSeconds);
    else if (run) run = { ...run, end: Math.max(run.end, endSeconds), lastWord: word };
    else run = { start: startSeconds, end: endSeconds, firstWord: word, lastWord: word };
  }
  closeRun(Infinity);
  return cuts.filter(({ start, end }) => end > start);
}

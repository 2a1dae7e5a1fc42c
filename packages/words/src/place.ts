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
/** At each edge, the most that a cut leaves of its run and of the word there, and that it takes of a neighbour. */
const MOST_SHARE = { run: 0.22, word: 0.35, neighbour: 0.3 };
/** What it may leave is a share of their length beyond this, as rounding to frames may leave about as much again. */
const SHORTEST_STEPS = 5;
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
  /** Where the word that stays is said to be. */
  readonly neighbour: number;
  /** The least and the greatest distance at which the cut may end. */
  readonly inmost: number;
  readonly outmost: number;
}

/** A recogniser may stretch a word over the pause beside it. Only such a pause is a reason to enter a neighbour. */
function opensGap({ db }: Edge, distance: number): boolean {
  for (let step = 0; step < GAP_STEPS; step++) if (db(distance + step) > -FAINT_DB) return false;
  return true;
}

function quietestDistance(edge: Edge): number {
  const { db, neighbour, inmost, outmost } = edge;
  let [best, leastCost, dipDb] = [0, Infinity, 0];
  for (let distance = inmost; distance <= outmost; distance++) {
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

const stepsOf = (word: Word | undefined): number => (word ? toStep(word.endSeconds - word.startSeconds) : 0);

function inwardSteps(runSteps: number, wordSteps: number): number {
  const steps = Math.min(MOST_SHARE.run * (runSteps - SHORTEST_STEPS), MOST_SHARE.word * (wordSteps - SHORTEST_STEPS));
  return Math.max(0, Math.min(REACH_STEPS.inward, Math.floor(steps)));
}

/** Of a run between two words that stay. Words that another speaker's overlap are cut only where they sound alone. */
function placeRun(
  run: Run,
  before: Word | undefined,
  after: Word | undefined,
  levelAt: LevelAt,
): PlacedCut | undefined {
  const beforeSeconds = before?.endSeconds ?? -Infinity;
  const afterSeconds = after?.startSeconds ?? Infinity;
  const [start, end] = [Math.max(run.start, beforeSeconds), Math.min(run.end, afterSeconds)];
  if (end <= start) return undefined;
  const [first, last] = [toStep(start), toStep(end)];
  const peakDb = loudest(levelAt, start, end);
  // Where nothing sounds, or nothing was measured, every instant is as quiet as any other.
  const relative = (step: number): number => (peakDb === -Infinity ? 0 : levelAt(step) - peakDb);
  const edge = (db: Edge['db'], word: Word, other: Word | undefined, neighbour: number): Edge => ({
    db,
    neighbour,
    inmost: -inwardSteps(last - first, stepsOf(word)),
    outmost: Math.min(REACH_STEPS.outward, neighbour + MOST_SHARE.neighbour * stepsOf(other)),
  });
  const opening = edge((at) => relative(first - 1 - at), run.firstWord, before, first - toStep(beforeSeconds));
  const closing = edge((at) => relative(last + at), run.lastWord, after, toStep(afterSeconds) - last);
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
  let before: Word | undefined;
  let run: Run | undefined;
  const closeRun = (after?: Word): void => {
    const cut = run && placeRun(run, before, after, levelAt);
    if (cut) cuts.push(cut);
    run = undefined;
  };
  for (const word of words) {
    const { startSeconds, endSeconds, isCut } = word;
    if (!isCut || (run && hidesSound(run, word, levelAt))) closeRun(word);
    if (!isCut) before = before && before.endSeconds > endSeconds ? before : word;
    else if (run) run = { ...run, end: Math.max(run.end, endSeconds), lastWord: word };
    else run = { start: startSeconds, end: endSeconds, firstWord: word, lastWord: word };
  }
  closeRun();
  return cuts.filter(({ start, end }) => end > start);
}

import { type Decision, Overruler, TimeMap, type TimeSpan, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Transcript, Word } from '@hushcut/words';
import { findFaintSpeech, type LevelAt, type PlacedCut, placeCuts, withFates } from '@hushcut/words/internal';
import type { EditOptions } from './edits.js';
import { Levels } from './evidence.js';
import { LEVELS_PER_SECOND, type Member } from './measurements.js';
import { extended, type Planner, VerdictQueue } from './planner.js';
import type { WordOutcome } from './result.js';

/** The loudest of all that was measured, on the first member's clock. */
export function levelsOf(members: readonly Member[], isHighPassed: boolean): LevelAt {
  const placed = members.map(({ measurements, startFlicks }) => ({
    levels: new Levels(measurements.sound, isHighPassed),
    firstStep: Math.round(startFlicks / toFlicks(1 / LEVELS_PER_SECOND)),
  }));
  return (step) => {
    let db = -Infinity;
    for (const { levels, firstStep } of placed) if (step >= firstStep) db = Math.max(db, levels.db(step - firstStep));
    return db;
  };
}

function covers(spans: readonly TimeSpan[], { startSeconds, endSeconds }: Word): boolean {
  const middle = (startSeconds + endSeconds) / 2;
  return spans.some(({ start, end }) => start <= middle && middle < end);
}

/** The edits, less the marks on the words in `keep`. */
export function spared(edits: EditOptions): EditOptions {
  const { transcript, keep = [] } = edits;
  if (!transcript) return edits;
  const words = transcript.words.map((word) => (word.isCut && covers(keep, word) ? { ...word, isCut: false } : word));
  return { ...edits, transcript: { ...transcript, words } };
}

/** Faint speech is no click, so it also counts as long enough a sound. */
export function faintVerdicts(spans: readonly TimeSpan[], minSoundSeconds: number, queue: VerdictQueue): VerdictQueue {
  for (const { start, end } of spans) {
    queue.add(toFlicks(start), false).add(Math.max(toFlicks(end), toFlicks(start) + toFlicks(minSoundSeconds)), true);
  }
  return queue;
}

/** What a result says of the words. `cuts` are as they are before `invert`. */
export function wordOutcome(edits: EditOptions, cuts: TimeMap, levelAt: LevelAt): WordOutcome {
  if (!edits.transcript) return {};
  const endFlicks = cuts.settledFlicks;
  const overruler = new Overruler({ cut: edits.cut });
  const edited = edits.cutList
    ? cuts
    : extended(new TimeMap(), overruler.apply({ untilFlicks: endFlicks, speed: 1 }), endFlicks);
  const transcript = withFates(edits.transcript, cuts, edited, levelAt);
  const isGone = ({ isCut, fate, startSeconds }: Word): boolean =>
    (isCut || fate === 'removed') && startSeconds < toSeconds(endFlicks);
  const cutWordCount = transcript.words.filter(isGone).length;
  if (!edits.invert) return { cutWordCount, transcript };
  const words = transcript.words.map(
    (word): Word => ({ ...word, isCut: false, fate: isGone(word) ? undefined : 'removed' }),
  );
  return { cutWordCount, transcript: { ...transcript, words } };
}

/**
 * The spans of the words that go. Pauses are found as if those words had never been said, on a clock that is closed up
 * over them, so that the pauses on both sides of one are a single pause. The other words' faint speech is no pause.
 */
export class WordCuts {
  readonly spans: readonly PlacedCut[];
  readonly #faint: readonly TimeSpan[];
  readonly #clock = new TimeMap();

  /** `heard` is what the detector keeps, as far as the recording's end. */
  constructor(transcript: Transcript, levelAt: LevelAt, heard: TimeMap) {
    const endFlicks = heard.settledFlicks;
    this.spans = placeCuts(transcript, levelAt);
    this.#faint = findFaintSpeech(transcript, heard, levelAt);
    for (const { start, end } of this.spans) {
      this.#clock.extend({ untilFlicks: Math.min(endFlicks, toFlicks(start)), speed: 1 });
      this.#clock.extend({ untilFlicks: Math.min(endFlicks, toFlicks(end)), speed: 0 });
    }
    this.#clock.extend({ untilFlicks: endFlicks, speed: 1 });
  }

  /** Plans on the closed clock, and gives the decisions on the recording's. */
  plan(planner: Planner, detected: VerdictQueue[], endFlicks: number, minSoundSeconds: number): Decision[] {
    const queues = [...detected, faintVerdicts(this.#faint, minSoundSeconds, new VerdictQueue()).add(Infinity, false)];
    if (this.spans.length === 0) return planner.all(queues, endFlicks);
    const closed = queues.map((queue) => this.#close(queue));
    return this.#reopen(planner.all(closed, this.#clock.toOutputFlicks(endFlicks)));
  }

  #close(queue: VerdictQueue): VerdictQueue {
    const closed = new VerdictQueue();
    const halos = new Overruler({ cut: this.spans.map(({ halo }) => halo) });
    for (let verdict = queue.at(0); verdict; verdict = queue.at(verdict.untilFlicks)) {
      for (const { untilFlicks, speed } of halos.apply({ ...verdict, speed: Number(verdict.keep) })) {
        closed.add(this.#clock.toOutputFlicks(untilFlicks), speed > 0);
      }
    }
    return closed;
  }

  #reopen(decisions: readonly Decision[]): Decision[] {
    const { segments } = this.#clock;
    let at = 0;
    return decisions.map(({ untilFlicks, speed }) => {
      while (at + 1 < segments.length && (segments[at]?.outputEndFlicks ?? 0) < untilFlicks) at++;
      const { startFlicks = 0, outputStartFlicks = 0 } = segments[at] ?? {};
      return { untilFlicks: untilFlicks + startFlicks - outputStartFlicks, speed };
    });
  }
}

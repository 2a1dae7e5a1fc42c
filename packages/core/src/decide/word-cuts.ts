import { type Decision, Overruler, TimeMap, type TimeSpan, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Transcript, Word } from '@hushcut/words';
import { INWARD_SECONDS, type LevelAt, type PlacedCut, placeCuts, STEPS_PER_SECOND } from '@hushcut/words/internal';
import type { EditOptions } from '../job/edits.js';
import type { WordOutcome } from '../job/result.js';
import { Levels } from './evidence.js';
import type { Member } from './measurements.js';
import { VerdictQueue } from './planner.js';

/** The loudest of all that was measured, on the first member's clock. */
export function levelsOf(members: readonly Member[], isHighPassed: boolean): LevelAt {
  const placed = members.map(({ measurements, startFlicks }) => ({
    levels: new Levels(measurements.sound, isHighPassed),
    firstStep: Math.round(startFlicks / toFlicks(1 / STEPS_PER_SECOND)),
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

function countTouched(words: readonly Word[], spans: readonly TimeSpan[], recordingSeconds: number): number {
  let at = 0;
  return words.filter(({ isCut, startSeconds, endSeconds }) => {
    while ((spans[at]?.end ?? Infinity) + INWARD_SECONDS < startSeconds) at++;
    return isCut && startSeconds < recordingSeconds && (spans[at]?.start ?? Infinity) - INWARD_SECONDS < endSeconds;
  }).length;
}

/** Takes the marks off the words in `keep`. */
function spared(transcript: Transcript, keep: readonly TimeSpan[]): Transcript {
  const words = transcript.words.map((word) => (word.isCut && covers(keep, word) ? { ...word, isCut: false } : word));
  return { ...transcript, words };
}

/**
 * The spans of the words that go. Pauses are found as if those words had never been said, on a clock that is closed up
 * over them, so that the pauses on both sides of one are a single pause.
 */
export class WordCuts {
  readonly spans: readonly PlacedCut[];
  /** What a result says of the words. */
  readonly outcome: WordOutcome = {};
  readonly #clock = new TimeMap();

  constructor({ transcript, keep = [], invert }: EditOptions, levelAt: LevelAt, endFlicks: number) {
    const marked = transcript && spared(transcript, keep);
    this.spans = marked ? placeCuts(marked, levelAt) : [];
    if (marked) {
      const cutWordCount = countTouched(marked.words, this.spans, toSeconds(endFlicks));
      this.outcome = { cutWordCount, transcript: invert ? spared(marked, [{ start: 0, end: Infinity }]) : marked };
    }
    for (const { start, end } of this.spans) {
      this.#clock.extend({ untilFlicks: Math.min(endFlicks, toFlicks(start)), speed: 1 });
      this.#clock.extend({ untilFlicks: Math.min(endFlicks, toFlicks(end)), speed: 0 });
    }
    this.#clock.extend({ untilFlicks: endFlicks, speed: 1 });
  }

  /** Runs `plan` on the closed clock, and gives its decisions on the recording's. */
  around<Planned extends { readonly decisions: Decision[] }>(
    queues: VerdictQueue[],
    endFlicks: number,
    plan: (queues: VerdictQueue[], endFlicks: number) => Planned,
  ): Planned {
    if (this.spans.length === 0) return plan(queues, endFlicks);
    const closed = queues.map((queue) => this.#close(queue));
    const planned = plan(closed, this.#clock.toOutputFlicks(endFlicks));
    return { ...planned, decisions: this.#reopen(planned.decisions) };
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

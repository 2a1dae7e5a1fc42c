import { Series } from '@hushcut/pcm/internal';
import { type ClockStretch, type Decision, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Transcript, Word } from '@hushcut/words';
import { findFaintSpeech, findMisfit, type LevelAt } from '@hushcut/words/internal';
import type { EditOptions } from './edits.js';
import { fromSteps, toSteps } from './measurements.js';
import { BARE, extended, type PauseSettings, Planner, VerdictQueue } from './planner.js';
import type { WordOutcome } from './result.js';
import { onCommonClock } from './word-clock.js';
import { faintVerdicts, wordOutcome } from './word-cuts.js';

/** Whether a word is said at an instant is judged with the words this near to it, on both sides. */
const NEAR_SECONDS = 3;
/** Of a longer cue, the start no longer counts. */
const MEMORY_SECONDS = 30;
const BATCH_SECONDS = 0.5;

/** Keeps what a transcript says was spoken, where the recording cannot be measured first. */
export class StreamWords {
  readonly #edits: EditOptions;
  readonly #transcript: Transcript;
  readonly #minSoundSeconds: number;
  readonly #levels = new Series(Int16Array);
  readonly #levelAt: LevelAt = (step) => fromSteps(this.#levels.get(step) ?? toSteps(-Infinity));
  /** Finds what the detector keeps. */
  readonly #planner: Planner;
  readonly #heard = new TimeMap();
  readonly #heardVerdicts = new VerdictQueue();
  readonly #faintVerdicts = new VerdictQueue();
  readonly #decided: Decision[] = [];
  #near: Word[] = [];
  #reachedWordCount = 0;
  #judgedSeconds = 0;

  constructor(transcript: Transcript, edits: EditOptions, settings: PauseSettings) {
    this.#edits = edits;
    this.#transcript = transcript;
    this.#minSoundSeconds = settings.minSoundSeconds;
    this.#planner = new Planner({ ...settings, ...BARE });
  }

  /** Once all is decided: what a result says of the words. `onMisfit` hears what `findMisfit` makes of them. */
  finish(stretches: readonly ClockStretch[] | undefined, onMisfit: (misfit?: string) => void): WordOutcome {
    const cuts = extended(new TimeMap(), this.#decided, this.#heard.settledFlicks);
    const transcript = onCommonClock(this.#transcript, this.#levelAt, 0, stretches);
    onMisfit(findMisfit(transcript, this.#levelAt, toSeconds(cuts.settledFlicks)));
    return wordOutcome({ ...this.#edits, transcript }, cuts, this.#levelAt);
  }

  addLevel(db: number): void {
    this.#levels.push(toSteps(db));
  }

  /** Takes each decision as it is made, edits and all. */
  addDecision(decision: Decision): void {
    if (this.#decided.at(-1)?.speed === decision.speed) this.#decided.pop();
    this.#decided.push(decision);
  }

  /** Uses up a detector's verdicts, and gives those that take their place. They lag by a few seconds. */
  verdicts(queues: readonly VerdictQueue[], readFlicks: number, isAllRead: boolean): VerdictQueue[] {
    const decisions = this.#planner.advance(queues, readFlicks).concat(isAllRead ? this.#planner.finish() : []);
    extended(this.#heard, decisions, readFlicks);
    for (const { untilFlicks, speed } of decisions) this.#heardVerdicts.add(untilFlicks, speed > 0);
    const heardSeconds = toSeconds(this.#heard.settledFlicks);
    const untilSeconds = isAllRead ? Infinity : heardSeconds - NEAR_SECONDS;
    if (untilSeconds - this.#judgedSeconds >= BATCH_SECONDS) this.#judge(untilSeconds, heardSeconds);
    return [this.#heardVerdicts, this.#faintVerdicts];
  }

  #judge(untilSeconds: number, heardSeconds: number): void {
    const { words, isByCue } = this.#transcript;
    this.#near = this.#near.filter(({ endSeconds }) => endSeconds > this.#judgedSeconds - NEAR_SECONDS);
    while ((words[this.#reachedWordCount]?.startSeconds ?? Infinity) < heardSeconds) {
      this.#near.push(words[this.#reachedWordCount++] as Word);
    }
    const fromSeconds = Math.max(0, this.#judgedSeconds - MEMORY_SECONDS);
    const faint = findFaintSpeech({ words: this.#near, isByCue }, this.#heard, this.#levelAt, fromSeconds);
    const due = faint.filter(({ start }) => start < untilSeconds);
    faintVerdicts(due, this.#minSoundSeconds, this.#faintVerdicts).add(toFlicks(untilSeconds), false);
    this.#judgedSeconds = untilSeconds;
  }
}

import { Judge } from '@hushcut/silence/internal';
import { type SilenceEvent, SilenceTracker } from '@hushcut/silence/pure';
import { type Decision, FLICKS_PER_SECOND, PausePlanner, type TimeMap } from '@hushcut/timeline';
import { type Filled, type OptionsOf, readOptions } from './rules.js';
import { PAUSES } from './settings.js';

export type PauseOptions = OptionsOf<typeof PAUSES>;
export type PauseSettings = Filled<typeof PAUSES>;

export const DEFAULT_THRESHOLD_DB = -50;

export const pauseSettings = (options: PauseOptions): PauseSettings => readOptions(PAUSES, options);

export function widenMargins<Settings extends PauseSettings>(settings: Settings, seconds: number): Settings {
  return {
    ...settings,
    marginBeforeSeconds: settings.marginBeforeSeconds + seconds,
    marginAfterSeconds: settings.marginAfterSeconds + seconds,
  };
}

/** The cutter sends a decision's sound before its picture, so a long one would leave the writer to buffer the sound. */
const MAX_STEP_FLICKS = FLICKS_PER_SECOND;

export const NO_MARGINS = { marginBeforeSeconds: 0, marginAfterSeconds: 0, keepPauseShare: 0 };
/** The settings that keep the sound and nothing else. */
export const BARE = { ...NO_MARGINS, minSilenceSeconds: 0 };

/** Adds decisions to a map, as far as `endFlicks`. */
export function extended(map: TimeMap, decisions: readonly Decision[], endFlicks: number): TimeMap {
  for (const { untilFlicks, speed } of decisions) map.extend({ untilFlicks: Math.min(untilFlicks, endFlicks), speed });
  return map;
}

interface Stretch {
  untilFlicks: number;
  readonly keep: boolean;
}

/** What one source of evidence says is to be kept, from when it is said until it is used. */
export class VerdictQueue {
  readonly #waiting: Stretch[] = [];
  #head = 0;

  /** The latest verdict, which is never forgotten. */
  get last(): Readonly<Stretch> | undefined {
    return this.#waiting.at(-1);
  }

  add(untilFlicks: number, keep: boolean): this {
    const last = this.#waiting.at(-1);
    if (untilFlicks <= (last?.untilFlicks ?? 0)) return this;
    if (last?.keep === keep) last.untilFlicks = untilFlicks;
    else this.#waiting.push({ untilFlicks, keep });
    return this;
  }

  /** The verdict on the instant at `flicks`, if there is one yet. Those before it are forgotten. */
  at(flicks: number): Readonly<Stretch> | undefined {
    const waiting = this.#waiting;
    while (this.#head < waiting.length - 1 && (waiting[this.#head] as Stretch).untilFlicks <= flicks) this.#head++;
    if (this.#head * 2 > waiting.length) {
      waiting.splice(0, this.#head);
      this.#head = 0;
    }
    const verdict = waiting[this.#head];
    return verdict && verdict.untilFlicks > flicks ? verdict : undefined;
  }
}

/** Turns consecutive levels of 10 ms into a queue of verdicts. */
export class LevelJudge extends Judge {
  readonly verdicts = new VerdictQueue();

  constructor(thresholdDb: PauseSettings['thresholdDb']) {
    super(thresholdDb, (endFlicks, isSound) => this.verdicts.add(endFlicks, isSound));
  }

  /** After its end, a track has nothing to keep. */
  override finish(): void {
    super.finish();
    this.verdicts.add(Infinity, false);
  }
}

/** From verdicts to decisions, for a stream and for measurements alike: the shortest sound and silence, and the margins. */
export class Planner {
  silenceCount = 0;
  readonly tracker: SilenceTracker;
  readonly #pauses: PausePlanner;
  #judgedFlicks = 0;

  constructor(settings: PauseSettings) {
    this.tracker = new SilenceTracker({ ...settings, sampleRate: FLICKS_PER_SECOND });
    this.#pauses = new PausePlanner(settings);
  }

  /** Goes as far as all the queues have answered, up to `readFlicks`. It is quiet only where none keeps anything. */
  advance(queues: readonly VerdictQueue[], readFlicks: number, extraMarginSeconds = 0): Decision[] {
    const decisions: Decision[] = [];
    while (this.#judgedFlicks < readFlicks) {
      const startSample = this.#judgedFlicks;
      const stretch = { startSample, endSample: Math.min(readFlicks, startSample + MAX_STEP_FLICKS), isQuiet: true };
      for (const queue of queues) {
        const verdict = queue.at(startSample);
        if (!verdict) return decisions;
        stretch.endSample = Math.min(stretch.endSample, verdict.untilFlicks);
        stretch.isQuiet &&= !verdict.keep;
      }
      this.#judgedFlicks = stretch.endSample;
      decisions.push(...this.#pauses.advance(this.#counted(this.tracker.advanceJudged([stretch])), extraMarginSeconds));
    }
    return decisions;
  }

  finish(extraMarginSeconds = 0): Decision[] {
    return this.#pauses.finish(this.#counted(this.tracker.finish()), extraMarginSeconds);
  }

  /** Plans a whole recording. */
  all(queues: readonly VerdictQueue[], endFlicks: number): Decision[] {
    return this.advance(queues, endFlicks).concat(this.finish());
  }

  #counted(events: SilenceEvent[]): SilenceEvent[] {
    for (const { type } of events) if (type === 'start') this.silenceCount++;
    return events;
  }
}

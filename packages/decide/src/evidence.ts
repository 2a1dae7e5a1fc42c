import { AutoThreshold, SilenceTracker } from '@hushcut/silence/pure';
import { FLICKS_PER_SECOND, toFlicks } from '@hushcut/timeline';
import { Foreground } from './foreground.js';
import { fromSteps, type Measurements, type SoundMeasurements } from './measurements.js';
import { DEFAULT_THRESHOLD_DB, LevelJudge, type PauseSettings, VerdictQueue } from './planner.js';
import type { LevelSummary } from './result.js';

/** What one recording's measurements mean at some settings. */
export interface Evidence {
  /** Each gives the verdicts of one track or of the picture, anew, as planning uses them up. */
  queues(): VerdictQueue[];
  readonly endFlicks: number;
  readonly levels: LevelSummary;
  /** What an automatic threshold adds to each margin, as noise hides the edges of words. */
  readonly extraMarginSeconds: number;
}

/** Figures that take a run over all the levels, by the levels of the first track and then by what else they rest on. */
const known = new WeakMap<Int16Array, Map<string, unknown>>();

/** The loudest of several tracks' levels, window by window. */
export class Levels {
  readonly count: number;
  readonly #sound: readonly SoundMeasurements[];
  readonly #steps: readonly Int16Array[];

  constructor(sound: readonly SoundMeasurements[], isHighPassed: boolean) {
    this.#sound = sound;
    this.#steps = sound.map((track) => (isHighPassed ? track.highPassedLevels : track.levels) ?? new Int16Array());
    this.count = Math.max(0, ...this.#steps.map(({ length }) => length));
  }

  db(window: number): number {
    let db = -Infinity;
    for (const steps of this.#steps) if (window < steps.length) db = Math.max(db, fromSteps(steps[window] as number));
    return db;
  }

  /** As a `LevelMeter` has it, on the track where it ends last. */
  endFlicks(window: number): number {
    let flicks = 0;
    for (const { sampleRate, sampleCount } of this.#sound) {
      const sample = Math.min(sampleCount, Math.floor(((window + 1) * sampleRate) / 100));
      flicks = Math.max(flicks, Math.round(sample * (FLICKS_PER_SECOND / sampleRate)));
    }
    return flicks;
  }

  autoThreshold(): AutoThreshold {
    return this.#once('threshold', () => {
      const auto = new AutoThreshold();
      for (let window = 0; window < this.count; window++) auto.add(this.db(window));
      return auto;
    });
  }

  summary(minSilenceSeconds: number): Omit<LevelSummary, 'thresholdDb'> {
    return this.#once(minSilenceSeconds, () => {
      const tracker = new SilenceTracker({ sampleRate: FLICKS_PER_SECOND, minSilenceSeconds });
      for (let window = 0, startSample = 0; window < this.count; window++) {
        const endSample = this.endFlicks(window);
        tracker.judge({ startSample, endSample, db: this.db(window) });
        startSample = endSample;
      }
      return { floorDb: tracker.floorDb, noiseFloorDb: tracker.noiseFloorDb, speechDb: tracker.speechDb };
    });
  }

  judged(thresholdDb: number | undefined): LevelJudge {
    const judge = new LevelJudge(thresholdDb);
    for (let window = 0; window < this.count; window++) judge.add(this.db(window), this.endFlicks(window));
    judge.finish();
    return judge;
  }

  #once<Figures>(name: string | number, find: () => Figures): Figures {
    const [first = new Int16Array()] = this.#steps;
    const figures = known.get(first) ?? new Map<string, unknown>();
    const key = `${name} of ${this.#sound.map(({ track }) => track)}`;
    if (!figures.has(key)) known.set(first, figures.set(key, find()));
    return figures.get(key) as Figures;
  }
}

function keptVerdicts(keptFlicks: Float64Array): VerdictQueue {
  const queue = new VerdictQueue();
  for (const [index, flicks] of keptFlicks.entries()) queue.add(flicks, index % 2 === 1);
  return queue.add(Infinity, false);
}

/** A change lasts half a frame. It is no click, so it also counts as long enough a sound. */
function motionVerdicts(motion: NonNullable<Measurements['motion']>, minSoundSeconds: number): VerdictQueue {
  const queue = new VerdictQueue();
  let untilSeconds = -Infinity;
  for (const seconds of motion.changeSeconds) {
    if (seconds - untilSeconds >= motion.frameSeconds) queue.add(toFlicks(seconds), false);
    untilSeconds = seconds + (motion.frameSeconds / 2 + minSoundSeconds);
    queue.add(toFlicks(untilSeconds), true);
  }
  return queue.add(Infinity, false);
}

/** A detector's verdicts, where there are any, take the place of the levels. */
export function weigh({ sound, motion, durationFlicks }: Measurements, settings: PauseSettings): Evidence {
  const isAuto = settings.thresholdDb === 'auto';
  const levels = new Levels(sound, isAuto);
  const kept = sound.flatMap(({ keptFlicks }) => keptFlicks ?? []);
  const speech = sound.flatMap(({ speechFlicks }) => speechFlicks ?? []);
  const isJudgedAsOne = sound.length === 0 || kept.length > 0 || (isAuto && speech.length === 0);
  const judged = isJudgedAsOne ? [levels] : sound.map((track) => new Levels([track], isAuto));
  const thresholds = judged.map((own) =>
    settings.thresholdDb === 'auto' ? own.autoThreshold().thresholdDb : settings.thresholdDb,
  );
  const judge = (): LevelJudge[] => judged.map((own, at) => own.judged(thresholds[at]));
  const goesByLevels = sound.length > 0 && kept.length === 0;
  const soundEndFlicks = levels.endFlicks(levels.count - 1);

  function soundQueues(): VerdictQueue[] {
    const queues = goesByLevels ? judge().map(({ verdicts }) => verdicts) : kept.map(keptVerdicts);
    if (speech.length < 2) return queues;
    const tracks = queues.map((sound, at) => ({ sound, speech: keptVerdicts(speech[at] as Float64Array) }));
    return [new Foreground(tracks).finish(soundEndFlicks)];
  }

  const isFollowing = goesByLevels && settings.thresholdDb === undefined;
  const usedDbs = isFollowing ? judge().map(({ thresholdDb }) => thresholdDb) : thresholds;
  const lastChangeFlicks = toFlicks(
    (motion?.changeSeconds.at(-1) ?? -Infinity) + (motion?.frameSeconds ?? 0) / 2 + settings.minSoundSeconds,
  );
  const extraMargins = isAuto && goesByLevels ? judged.map((own) => own.autoThreshold().extraMarginSeconds) : [];
  return {
    queues: () => [...soundQueues(), ...(motion ? [motionVerdicts(motion, settings.minSoundSeconds)] : [])],
    endFlicks: sound.length > 0 ? soundEndFlicks : Math.max(durationFlicks, lastChangeFlicks),
    levels: {
      thresholdDb: Math.min(...usedDbs.map((db) => db ?? DEFAULT_THRESHOLD_DB)),
      ...levels.summary(settings.minSilenceSeconds),
    },
    extraMarginSeconds: Math.max(0, ...extraMargins),
  };
}

import { AutoThreshold, SilenceTracker } from '@hushcut/silence/pure';
import {
  type CutList,
  type Decision,
  FLICKS_PER_SECOND,
  FrameSnapper,
  Overruler,
  PausePlanner,
  TimeMap,
  toFlicks,
  toSeconds,
} from '@hushcut/timeline';
import type { Edits } from '../api.js';
import type { Pause } from './edits.js';
import type { Measurements } from './measurements.js';

export interface Settings extends Edits {
  thresholdDb: number | 'auto';
  minSilenceSeconds: number;
  minSoundSeconds?: number;
  marginBeforeSeconds: number;
  marginAfterSeconds: number;
  silentSpeed?: number;
}

export interface PlanInput extends Measurements {
  frameRate?: { num: number; den: number };
  durationSeconds: number;
}

export interface Plan {
  cutList: CutList;
  pauses: Pause[];
  /** Absent where speech decides. */
  thresholdDb?: number;
  inputSeconds: number;
  outputSeconds: number;
  cutCount: number;
}

type Flicks = [start: number, end: number];

const WINDOW_FLICKS = FLICKS_PER_SECOND / 100;
/** The library counts a change from this far into its frame, for half a frame and the shortest sound. */
const CHANGE_DELAY_SECONDS = 0.0005;

const autos = new WeakMap<Float32Array, AutoThreshold>();

function autoThreshold(levels: Float32Array): AutoThreshold {
  const auto = autos.get(levels) ?? new AutoThreshold();
  if (!autos.has(levels)) for (const db of levels) auto.add(db);
  autos.set(levels, auto);
  return auto;
}

function loudSpans(levels: Float32Array, thresholdDb: number): Flicks[] {
  const spans: Flicks[] = [];
  for (let end = 0; end < levels.length; end++) {
    const start = end;
    while ((levels[end] ?? -Infinity) >= thresholdDb) end++;
    if (end > start) spans.push([start * WINDOW_FLICKS, end * WINDOW_FLICKS]);
  }
  return spans;
}

/** From what some detector keeps, in any order, to decisions. */
function decide(spans: Flicks[], endFlicks: number, settings: Settings, extraSeconds: number): Decision[] {
  const stretches: { startSample: number; endSample: number; isQuiet: boolean }[] = [];
  const add = (until: number, isQuiet: boolean): void => {
    const [startSample, endSample] = [stretches.at(-1)?.endSample ?? 0, Math.min(until, endFlicks)];
    if (endSample > startSample) stretches.push({ startSample, endSample, isQuiet });
  };
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    add(start, true);
    add(end, false);
  }
  add(endFlicks, true);
  const tracker = new SilenceTracker({ ...settings, thresholdDb: 0, sampleRate: FLICKS_PER_SECOND });
  const planner = new PausePlanner(settings);
  return [
    ...planner.advance(tracker.advanceJudged(stretches), extraSeconds),
    ...planner.finish(tracker.finish(), extraSeconds),
  ];
}

function detect(input: PlanInput, settings: Settings): { thresholdDb?: number; decisions: Decision[] } {
  const { levels, voice, motion = [], frameRate = { num: 1, den: 0 } } = input;
  const auto = settings.thresholdDb === 'auto' && !voice ? autoThreshold(levels) : undefined;
  const thresholdDb = auto?.thresholdDb ?? Number(settings.thresholdDb);
  const heard =
    voice?.map(({ start, end }): Flicks => [toFlicks(start), toFlicks(end)]) ?? loudSpans(levels, thresholdDb);
  const longerSeconds = (settings.minSoundSeconds ?? 0) - frameRate.den / frameRate.num / 2;
  const seen = motion.map(
    ({ start, end }): Flicks => [
      toFlicks(start + CHANGE_DELAY_SECONDS),
      toFlicks(end + CHANGE_DELAY_SECONDS + longerSeconds),
    ],
  );
  const decisions = decide(heard.concat(seen), levels.length * WINDOW_FLICKS, settings, auto?.extraMarginSeconds ?? 0);
  return { thresholdDb: voice ? undefined : thresholdDb, decisions };
}

function pausesOf({ keep }: CutList, durationSeconds: number): Pause[] {
  return [...keep, { start: durationSeconds, end: durationSeconds, speed: 1 }]
    .flatMap(({ start, end, speed = 1 }, place) => [
      { start: keep[place - 1]?.end ?? 0, end: start, speed: 0 },
      { start, end, speed },
    ])
    .filter(({ start, end, speed }) => speed !== 1 && end - start > 1e-5);
}

/** The cuts that hushcut makes with these settings, from the very classes that it makes them with. */
export function planCuts(input: PlanInput, settings: Settings): Plan {
  const { frameSeconds, frameRate, durationSeconds } = input;
  const { thresholdDb, decisions } = detect(input, settings);
  const overruler = new Overruler(settings);
  const cellFlicks = frameRate && FrameSnapper.cellFlicks(frameRate);
  const snapper = new FrameSnapper(cellFlicks, settings.keep.length + settings.cut.length > 0);
  for (const decision of decisions.flatMap((detected) => overruler.apply(detected))) snapper.addDecision(decision);

  const map = new TimeMap(cellFlicks);
  const endFlicks = toFlicks(durationSeconds);
  for (let frame = 0; frame <= frameSeconds.length; frame++) {
    const flicks = toFlicks(frameSeconds[frame] ?? Infinity);
    snapper.addFrame(flicks);
    for (const decision of snapper.advance(flicks, endFlicks)) map.extend(decision);
  }

  const cutList = map.toCutList();
  const [pauses, outputSeconds] = [pausesOf(cutList, durationSeconds), toSeconds(map.outputFlicks)];
  return { cutList, pauses, thresholdDb, inputSeconds: durationSeconds, outputSeconds, cutCount: map.cutCount };
}

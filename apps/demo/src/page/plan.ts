import { AutoThreshold, SilenceTracker } from '@hushcut/silence/pure';
import {
  type CutList,
  type Decision,
  FLICKS_PER_SECOND,
  FrameSnapper,
  Overruler,
  PausePlanner,
  TimeMap,
  type TimeSpan,
  toFlicks,
  toSeconds,
} from '@hushcut/timeline';

export interface Settings {
  thresholdDb: number | 'auto';
  minSilenceSeconds: number;
  marginBeforeSeconds: number;
  marginAfterSeconds: number;
  keep: TimeSpan[];
  cut: TimeSpan[];
}

/** What the server has measured. */
export interface PlanInput {
  /** dBFS, one for each 10 ms. */
  levels: Float32Array;
  frameSeconds: Float64Array;
  frameRate?: { num: number; den: number };
  durationSeconds: number;
}

export interface Plan {
  cutList: CutList;
  /** What is removed. */
  pauses: TimeSpan[];
  thresholdDb: number;
  inputSeconds: number;
  outputSeconds: number;
  cutCount: number;
}

const WINDOW_FLICKS = FLICKS_PER_SECOND / 100;

function detect(levels: Float32Array, settings: Settings): { thresholdDb: number; decisions: Decision[] } {
  const auto = new AutoThreshold();
  const isAuto = settings.thresholdDb === 'auto';
  if (isAuto) for (const db of levels) auto.add(db);
  const thresholdDb = settings.thresholdDb === 'auto' ? auto.thresholdDb : settings.thresholdDb;
  const extraSeconds = isAuto ? auto.extraMarginSeconds : 0;

  const tracker = new SilenceTracker({ ...settings, thresholdDb, sampleRate: FLICKS_PER_SECOND });
  const planner = new PausePlanner(settings);
  const windows = Array.from(levels, (db, n) => ({
    startSample: n * WINDOW_FLICKS,
    endSample: (n + 1) * WINDOW_FLICKS,
    db,
  }));
  const decisions = planner.advance(tracker.advance(windows), extraSeconds);
  return { thresholdDb, decisions: [...decisions, ...planner.finish(tracker.finish(), extraSeconds)] };
}

/** The cuts that hushcut makes with these settings, from the very classes that it makes them with. */
export function planCuts({ levels, frameSeconds, frameRate, durationSeconds }: PlanInput, settings: Settings): Plan {
  const { thresholdDb, decisions } = detect(levels, settings);
  const overruler = new Overruler(settings);
  const snapper = new FrameSnapper(
    frameRate && FrameSnapper.cellFlicks(frameRate),
    settings.keep.length + settings.cut.length > 0,
  );
  for (const decision of decisions.flatMap((detected) => overruler.apply(detected))) snapper.addDecision(decision);

  const map = new TimeMap();
  const endFlicks = toFlicks(durationSeconds);
  for (const flicks of [...Array.from(frameSeconds, toFlicks), Number.POSITIVE_INFINITY]) {
    snapper.addFrame(flicks);
    for (const decision of snapper.advance(flicks, endFlicks)) map.extend(decision);
  }

  const cutList = map.toCutList();
  const pauses = [...cutList.keep, { start: durationSeconds }]
    .map(({ start }, place) => ({ start: cutList.keep[place - 1]?.end ?? 0, end: start }))
    .filter(({ start, end }) => end - start > 1e-5);
  const outputSeconds = toSeconds(map.outputFlicks);
  return { cutList, pauses, thresholdDb, inputSeconds: durationSeconds, outputSeconds, cutCount: map.cutCount };
}

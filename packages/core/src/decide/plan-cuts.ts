import { HushcutError } from '@hushcut/ffmpeg/pure';
import { type Decision, FrameSnapper, Overruler, TimeMap } from '@hushcut/timeline';
import type { EditOptions } from '../job/edits.js';
import { type PauseSettings, widenMargins } from '../job/pause-settings.js';
import type { Findings } from '../job/result.js';
import { type Evidence, weigh } from './evidence.js';
import type { Member } from './measurements.js';
import { Planner, VerdictQueue } from './planner.js';
import { levelsOf, WordCuts } from './word-cuts.js';

/** What becomes of one member, on its own clock. */
export interface Plan extends Findings, Pick<Evidence, 'extraMarginSeconds'> {
  /** The cuts, on the frames of the first video. They reach to the end of the member that ends last. */
  readonly cuts: TimeMap;
  /** The same before they were moved onto frames, or inverted. */
  readonly decisions: readonly Decision[];
  /** How much of it goes because another member had not begun, and when it first has something to keep. */
  readonly leadFlicks: number;
  readonly firstKeptFlicks: number;
}

const NO_MARGINS = { marginBeforeSeconds: 0, marginAfterSeconds: 0, keepPauseShare: 0 };

const shifted = (decisions: readonly Decision[], byFlicks: number): Decision[] =>
  decisions.map(({ untilFlicks, speed }) => ({ untilFlicks: untilFlicks + byFlicks, speed }));

/** Adds decisions to a map, as far as `endFlicks`. */
export function extended(map: TimeMap, decisions: readonly Decision[], endFlicks: number): TimeMap {
  for (const { untilFlicks, speed } of decisions) map.extend({ untilFlicks: Math.min(untilFlicks, endFlicks), speed });
  return map;
}

function plan(
  queues: VerdictQueue[],
  endFlicks: number,
  settings: PauseSettings,
  words?: WordCuts,
): { decisions: Decision[]; silenceCount: number } {
  if (words) return words.around(queues, endFlicks, (closed, closedEnd) => plan(closed, closedEnd, settings));
  const planner = new Planner(settings);
  const decisions = planner.advance(queues, endFlicks).concat(planner.finish());
  return { decisions, silenceCount: planner.silenceCount };
}

const planAlone = (evidence: Evidence, settings: PauseSettings, words?: WordCuts): ReturnType<typeof plan> =>
  plan(evidence.queues(), evidence.endFlicks, widenMargins(settings, evidence.extraMarginSeconds), words);

/** What one of several keeps. Any silence counts, however short: at its start or end it may be part of a long one. */
function ownSound(evidence: Evidence, settings: PauseSettings): TimeMap {
  const { decisions } = planAlone(evidence, { ...settings, ...NO_MARGINS, minSilenceSeconds: 0 });
  return extended(new TimeMap(), decisions, evidence.endFlicks);
}

const endOf = (members: readonly Member[]): number =>
  Math.max(...members.map(({ measurements, startFlicks }) => startFlicks + measurements.durationFlicks));

/** Cuts only where no member has anything to keep. Before its start and after its end, a member has nothing. */
function detect(
  members: readonly Member[],
  evidence: readonly Evidence[],
  settings: PauseSettings,
  words?: WordCuts,
): { decisions: Decision[]; silenceCounts: number[] } {
  const alone = evidence.map((own) => planAlone(own, settings, members.length === 1 ? words : undefined));
  const silenceCounts = alone.map(({ silenceCount }) => silenceCount);
  if (alone.length === 1) return { decisions: alone[0]?.decisions ?? [], silenceCounts };
  const queues = members.map(({ startFlicks }, index) => {
    const queue = new VerdictQueue();
    const own = ownSound(evidence[index] as Evidence, settings).toDecisions();
    for (const { untilFlicks, speed } of own) queue.add(untilFlicks + startFlicks, speed > 0);
    return queue;
  });
  return { ...plan(queues, endOf(members), { ...settings, minSoundSeconds: 0 }, words), silenceCounts };
}

/** The edits' own cut list, or else what was `detected`, with the other edits applied. */
export function editedDecisions(edits: EditOptions, detected: readonly Decision[] = []): Decision[] {
  const overruler = new Overruler(edits);
  const found = edits.cutList ? TimeMap.fromCutList(edits.cutList).toDecisions() : detected;
  return found.flatMap((decision) => overruler.apply(decision));
}

/** Whether some times may have been given to the millisecond. */
export const hasListedTimes = ({ cutList, keep, cut }: EditOptions): boolean => Boolean(cutList ?? keep ?? cut);

/** Moves the cuts onto the frames of the first member that has any, as far as it reaches. */
function snap(decisions: readonly Decision[], members: readonly Member[], edits: EditOptions): TimeMap {
  const { measurements, startFlicks = 0 } = members.find(({ measurements }) => measurements.frames) ?? {};
  const cellFlicks = measurements?.frames && FrameSnapper.cellFlicks(measurements.frames.rate);
  const [map, endFlicks] = [new TimeMap(cellFlicks), endOf(members)];
  const extend = ({ untilFlicks, speed }: Decision, shiftFlicks: number): void =>
    map.extend({
      untilFlicks: Math.min(untilFlicks + shiftFlicks, endFlicks),
      speed: edits.invert ? Number(speed !== 1) : speed,
    });
  if (measurements?.frames) {
    // Offsets are known to the millisecond too.
    const snapper = new FrameSnapper(cellFlicks, hasListedTimes(edits) || members.length > 1);
    for (const decision of shifted(decisions, -startFlicks)) snapper.addDecision(decision);
    map.extend({ untilFlicks: startFlicks, speed: 0 });
    for (const flicks of [...measurements.frames.startFlicks, Infinity]) {
      snapper.addFrame(flicks);
      for (const cell of snapper.advance(flicks, measurements.durationFlicks)) extend(cell, startFlicks);
    }
  }
  for (const decision of decisions) extend(decision, 0);
  return map;
}

/** Drops what comes before `startFlicks`, in whole frames. */
function startingAt(cuts: TimeMap, startFlicks: number): Decision[] {
  const gridFlicks =
    cuts.segments.findLast((segment) => segment.startFlicks <= startFlicks)?.startFlicks ?? startFlicks;
  const untilFlicks = gridFlicks + Math.ceil((startFlicks - gridFlicks) / cuts.frameFlicks) * cuts.frameFlicks;
  return [{ untilFlicks, speed: 0 }, ...cuts.toDecisions()];
}

/** For each member, decisions that drop the pauses in the sound, whole. Only there can its picture matter. */
export function findPauses(members: readonly Member[], settings: PauseSettings): Decision[][] {
  const evidence = members.map(({ measurements }) => ({ ...weigh(measurements, settings), extraMarginSeconds: 0 }));
  const { decisions } = detect(members, evidence, { ...settings, ...NO_MARGINS });
  return members.map(({ startFlicks }) => shifted(decisions, -startFlicks));
}

/** The one place where measurements become cuts. Several members get the same ones, from when all have begun. */
export function planCuts(members: readonly Member[], settings: PauseSettings, edits: EditOptions): Plan[] {
  if (!edits.cutList && members.every(({ measurements: { sound, motion } }) => sound.length === 0 && !motion)) {
    const lack = members.length > 1 ? 'none of the files has sound' : 'the recording has no sound';
    throw new HushcutError(
      'NO_AUDIO',
      `${lack}, so there is no silence to find.\nAdd a file that has, or go by motion.`,
    );
  }
  const evidence = members.map(({ measurements }) => weigh(measurements, settings));
  const words = new WordCuts(edits, levelsOf(members, settings.thresholdDb === 'auto'), endOf(members));
  const detected = edits.cutList ? undefined : detect(members, evidence, settings, words);
  const decisions = editedDecisions({ ...edits, cut: [...(edits.cut ?? []), ...words.spans] }, detected?.decisions);
  const whole = snap(decisions, members, edits);
  const commonStartFlicks = Math.max(...members.map(({ startFlicks }) => startFlicks));
  const shared = startingAt(whole, commonStartFlicks);
  return members.map(({ startFlicks, measurements: { sound, motion } }, index) => {
    const own = evidence[index] as Evidence;
    const isHeard = detected && (sound.length > 0 || motion);
    const leadFlicks = commonStartFlicks - startFlicks;
    const firstKept = isHeard && leadFlicks > 0 ? ownSound(own, settings).segments[0] : undefined;
    return {
      cuts: extended(new TimeMap(whole.frameFlicks), shifted(shared, -startFlicks), whole.settledFlicks - startFlicks),
      decisions: shifted(decisions, -startFlicks),
      levels: own.levels,
      words: words.outcome,
      extraMarginSeconds: own.extraMarginSeconds,
      silenceCount: isHeard ? (detected.silenceCounts[index] as number) : 0,
      leadFlicks,
      firstKeptFlicks: firstKept?.startFlicks ?? Infinity,
    };
  });
}

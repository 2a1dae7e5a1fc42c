import { HushcutError } from '@hushcut/error';
import { type Decision, FrameSnapper, TimeMap, toSeconds } from '@hushcut/timeline';
import { findPeaks, type PlacedCut } from '@hushcut/words/internal';
import { Editor } from './editor.js';
import { cutsWords, type EditOptions } from './edits.js';
import { type Evidence, weigh } from './evidence.js';
import { type Member, zeroOf } from './measurements.js';
import { BARE, extended, NO_MARGINS, type PauseSettings, Planner, VerdictQueue, widenMargins } from './planner.js';
import type { Findings } from './result.js';
import { shiftedEdits } from './shift.js';
import { onCommonClock } from './word-clock.js';
import { levelsOf, spared, WordCuts, wordOutcome } from './word-cuts.js';

/** The cuts that the members share, and what one of them showed. */
export interface Plan extends Findings, Pick<Evidence, 'extraMarginSeconds'> {
  /** On the frames of the first video, from the start of the earliest member to the end of the last. */
  readonly cuts: TimeMap;
}

const inverted = ({ untilFlicks, speed }: Decision): Decision => ({ untilFlicks, speed: Number(speed !== 1) });

type Planned = { decisions: Decision[]; silenceCount: number };

function plan(queues: VerdictQueue[], endFlicks: number, settings: PauseSettings, words?: WordCuts): Planned {
  const planner = new Planner(settings);
  const decisions = words?.plan(planner, queues, endFlicks, settings.minSoundSeconds) ?? planner.all(queues, endFlicks);
  return { decisions, silenceCount: planner.silenceCount };
}

const planAlone = (evidence: Evidence, settings: PauseSettings, words?: WordCuts): Planned =>
  plan(evidence.queues(), evidence.endFlicks, widenMargins(settings, evidence.extraMarginSeconds), words);

/** What one of several keeps. Any silence counts, however short: at its start or end it may be part of a long one. */
function ownSound(evidence: Evidence, settings: PauseSettings): TimeMap {
  const { decisions } = planAlone(evidence, { ...settings, ...BARE });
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
    const queue = new VerdictQueue().add(startFlicks, false);
    const own = ownSound(evidence[index] as Evidence, settings).toDecisions();
    for (const { untilFlicks, speed } of own) queue.add(untilFlicks + startFlicks, speed > 0);
    return queue;
  });
  return { ...plan(queues, endOf(members), { ...settings, minSoundSeconds: 0 }, words), silenceCounts };
}

/** Whether some times may have been given to the millisecond. */
export const hasListedTimes = (edits: EditOptions): boolean =>
  Boolean(edits.cutList ?? edits.keep ?? edits.cut) || cutsWords(edits);

/** Widened so that the frames that are mostly inside go too. */
function withAllowance(spans: readonly PlacedCut[], members: readonly Member[]): PlacedCut[] {
  const rate = members.find(({ measurements }) => measurements.frames)?.measurements.frames?.rate;
  const seconds = rate ? toSeconds(FrameSnapper.allowanceFlicks(FrameSnapper.cellFlicks(rate))) : 0;
  return spans.map((span) => ({ ...span, start: span.start - seconds, end: span.end + seconds }));
}

/** Moves the cuts onto the frames of the first member that has any, as far as it reaches. */
function snap(decisions: readonly Decision[], members: readonly Member[], edits: EditOptions): TimeMap {
  const { measurements, startFlicks = 0 } = members.find(({ measurements }) => measurements.frames) ?? {};
  const cellFlicks = measurements?.frames && FrameSnapper.cellFlicks(measurements.frames.rate);
  const [map, endFlicks] = [new TimeMap(cellFlicks), endOf(members)];
  const extend = (decision: Decision): void => {
    const { untilFlicks, speed } = edits.invert ? inverted(decision) : decision;
    map.extend({ untilFlicks: Math.min(untilFlicks, endFlicks), speed });
  };
  if (measurements?.frames) {
    // Offsets are known to the millisecond too.
    const snapper = new FrameSnapper(cellFlicks, hasListedTimes(edits) || members.length > 1);
    for (const decision of decisions) snapper.addDecision(decision);
    for (const ownFlicks of [...measurements.frames.startFlicks, Infinity]) {
      snapper.addFrame(startFlicks + ownFlicks);
      for (const cell of snapper.advance(startFlicks + ownFlicks, startFlicks + measurements.durationFlicks))
        extend(cell);
    }
  }
  for (const decision of decisions) extend(decision);
  return map;
}

/** Decisions that drop the pauses whole. */
function dropPauses(members: readonly Member[], evidence: readonly Evidence[], settings: PauseSettings): Decision[] {
  const bare = evidence.map((own) => ({ ...own, extraMarginSeconds: 0 }));
  return detect(members, bare, { ...settings, ...NO_MARGINS }).decisions;
}

/** Decisions that drop the pauses in the sound, whole. Only there can a picture matter. */
export function findPauses(members: readonly Member[], settings: PauseSettings): Decision[] {
  const evidence = members.map(({ measurements }) => weigh(measurements, settings));
  return dropPauses(members, evidence, settings);
}

/** The one place where measurements become cuts. Several members get the same ones. Edits are on the first one's clock. */
export function planCuts(members: readonly Member[], settings: PauseSettings, given: EditOptions): Plan[] {
  const levelAt = levelsOf(members, settings.thresholdDb === 'auto');
  const first = members[0] as Member;
  const zeroFlicks = zeroOf(first);
  const said =
    given.transcript && onCommonClock(given.transcript, levelAt, zeroFlicks, first.measurements.soundStretches);
  const asked = { ...shiftedEdits(given, zeroFlicks), transcript: said };
  const edits = spared(asked);
  if (!edits.cutList && members.every(({ measurements: { sound, motion } }) => sound.length === 0 && !motion)) {
    const lack = members.length > 1 ? 'none of the files has sound' : 'the recording has no sound';
    const next = 'Add a file that has, or go by motion.';
    throw new HushcutError('NO_AUDIO', `${lack}, so there is no silence to find.\n${next}`);
  }
  const evidence = members.map(({ measurements }) => weigh(measurements, settings));
  const { transcript, cutList } = edits;
  const endFlicks = endOf(members);
  const heard = (): Decision[] =>
    cutList ? [{ untilFlicks: Infinity, speed: 1 }] : dropPauses(members, evidence, { ...settings, ...BARE });
  const words = transcript && new WordCuts(transcript, levelAt, extended(new TimeMap(), heard(), endFlicks));
  const detected = cutList ? undefined : detect(members, evidence, settings, words);
  const editor = new Editor(edits, {
    ...settings,
    hasDetector: members.some(({ measurements }) => measurements.sound.some(({ keptFlicks }) => keptFlicks)),
    struck: withAllowance(words?.spans ?? [], members),
    peakSeconds: transcript && findPeaks(transcript, levelAt, toSeconds(endFlicks)),
  });
  const extraMarginSeconds = Math.max(...evidence.map((own) => own.extraMarginSeconds));
  const decisions =
    detected?.decisions.flatMap((decision) => editor.apply(decision, extraMarginSeconds)) ?? editor.listed();
  const cuts = snap(decisions, members, asked);
  const made = edits.invert ? extended(new TimeMap(), cuts.toDecisions().map(inverted), endFlicks) : cuts;
  const outcome = wordOutcome(edits, made, levelAt);
  return members.map(({ measurements: { sound, motion } }, index) => {
    const { levels, extraMarginSeconds } = evidence[index] as Evidence;
    const isHeard = detected && (sound.length > 0 || motion);
    const silenceCount = isHeard ? (detected.silenceCounts[index] as number) : 0;
    return { cuts, levels, words: outcome, extraMarginSeconds, silenceCount };
  });
}

import { refuse } from '@hushcut/error';
import { TimeMap, toFlicks } from '@hushcut/timeline';
import { checkEdits, type EditOptions } from './edits.js';
import { type Measurements, type Member, zeroOf } from './measurements.js';
import { planCuts } from './plan-cuts.js';
import { extended, type PauseOptions, pauseSettings } from './planner.js';
import { type DetectResult, detectResult } from './result.js';
import { shiftedResult } from './shift.js';

export interface DecideOptions extends PauseOptions, EditOptions {
  /** Which of the measured tracks count. Default: all of them, less any background. */
  readonly audioTracks?: readonly number[] | 'all';
  /** Whether what `voice` or a `detector` kept counts, in place of `thresholdDb`. Default: if it was measured. */
  readonly voice?: boolean;
  /** Whether changes of the picture count. Default: if they were measured. */
  readonly motion?: boolean;
}

/** One of several recordings of an event. */
export interface MeasuredRecording {
  readonly measurements: Measurements;
  /** How much later than the first this one began; negative if earlier. Default 0. */
  readonly offsetSeconds?: number;
}

/** Leaves out what is not to count. */
function choose(measurements: Measurements, options: DecideOptions): Measurements {
  const { audioTracks = 'all', voice, motion } = options;
  if (!Array.isArray(measurements?.sound)) refuse('decide needs measurements.\nGive it what measure resolved to.');
  const { sound, frames } = measurements;
  const chosen = sound.filter(({ track }) => audioTracks === 'all' || audioTracks.includes(track));
  if (audioTracks !== 'all' && sound.length > 0 && chosen.length < Math.max(1, new Set(audioTracks).size)) {
    const tracks = sound.map(({ track }) => track).join(', ');
    refuse(`the measurements are of audio track ${tracks}, not [${audioTracks}].\nMeasure with audioTracks: 'all'.`);
  }
  if (voice && chosen.some(({ keptFlicks }) => !keptFlicks))
    refuse('voice was not measured.\nMeasure with voice: true.');
  if (motion && frames && !measurements.motion) refuse('motion was not measured.\nMeasure with motion: true.');
  return {
    ...measurements,
    sound: chosen.map((track) => ({
      ...track,
      ...(voice === false && { keptFlicks: undefined }),
      ...(options.audioTracks && { speechFlicks: undefined }),
    })),
    motion: motion === false ? undefined : measurements.motion,
  };
}

/** The cuts that `detectSilence` would find with these options. It reads nothing, and runs in a browser too. */
export function decide(measurements: Measurements, options?: DecideOptions): DetectResult;
/** The cuts that `removeSilenceTogether` would make, each on its recording's own clock. Edits are on the first one's. */
export function decide(recordings: readonly MeasuredRecording[], options?: DecideOptions): DetectResult[];
export function decide(
  measured: Measurements | readonly MeasuredRecording[],
  options: DecideOptions = {},
): DetectResult | DetectResult[] {
  if (!Array.isArray(measured)) return decide([{ measurements: measured as Measurements }], options)[0] as DetectResult;
  const recordings: readonly MeasuredRecording[] = measured;
  if (recordings.length === 0) return [];
  const placed = recordings.map(({ measurements, offsetSeconds = 0 }) => {
    if (!Number.isFinite(offsetSeconds)) refuse(`an offset must be a number of seconds, not ${offsetSeconds}.`);
    return { measurements: choose(measurements, options), startFlicks: toFlicks(offsetSeconds) };
  });
  const earliestFlicks = Math.min(...placed.map(({ startFlicks }) => startFlicks));
  const members = placed.map((member) => ({ ...member, startFlicks: member.startFlicks - earliestFlicks }));
  return planCuts(members, pauseSettings(options), checkEdits(options)).map((plan, index) => {
    const member = members[index] as Member;
    const { durationFlicks, parts, files } = member.measurements;
    const { frameFlicks } = plan.cuts;
    const cuts = extended(new TimeMap(frameFlicks), plan.cuts.toDecisions(), member.startFlicks + durationFlicks);
    const result = shiftedResult(detectResult(cuts, plan), -zeroOf(member));
    return { ...result, ...(parts && { parts }), ...(files && { files }) };
  });
}

import { cutsWords, findPauses, levelsOf, type Member, type Plan, planCuts } from '@hushcut/decide/internal';
import { toSeconds } from '@hushcut/timeline';
import { findMisfit } from '@hushcut/words/internal';
import { canReadTwice, type Job, requireRereading } from '../job/job.js';
import { watchedArea } from '../job/motion.js';
import type { PassName } from '../job/progress-meter.js';
import { describeThreshold } from '../job/result.js';
import { type Measured, measurePass, type Survey } from './measure-pass.js';
import { watchesMotion, watchPass } from './watch-pass.js';

/** A job, what to measure of it, and when its recording began on the first one's clock. */
interface Subject {
  readonly job: Job;
  readonly survey: Survey;
  readonly startFlicks?: number;
}

export type Found = Plan & Measured;

const hasAutoThreshold = ({ settings, edits, tracks }: Job): boolean =>
  settings.thresholdDb === 'auto' && !settings.detector && !edits.cutList && tracks.listened.length > 0;

/** Whether its cuts cannot be found as it streams. Where it must stream, an automatic threshold adapts instead. */
export function needsMeasuring(job: Job): boolean {
  const gainsByIt = hasAutoThreshold(job) || Boolean(job.edits.transcript);
  return watchesMotion(job) || cutsWords(job.edits) || (gainsByIt && canReadTwice(job));
}

/** The passes that measuring takes. Refuses now what they would refuse. */
export function measuringPasses(job: Job): PassName[] {
  const { settings, tracks, source } = job;
  if (cutsWords(job.edits)) requireRereading(job, 'words are placed');
  if (!watchesMotion(job)) return ['measure'];
  requireRereading(job, 'motion is found');
  if (settings.motion && tracks.video[0]) watchedArea(settings.motion, tracks.video[0], source.name);
  return ['measure', 'watch'];
}

function warnOfMisfit({ settings, edits, mix, source, onMessage }: Job, members: readonly Member[]): void {
  const seconds = toSeconds(members[0]?.measurements.durationFlicks ?? 0);
  const levelAt = levelsOf(members, settings.thresholdDb === 'auto');
  const misfit = edits.transcript && findMisfit(edits.transcript, levelAt, seconds);
  if (!misfit) return;
  const cause = `the transcript does not seem to fit ${mix ? 'the mix' : source.name}: it ${misfit}`;
  onMessage?.({ level: 'warning', text: `${cause}.\nCheck that it was made of this very recording, uncut.` });
}

/** Measures each recording, and decides for all. They share the first one's settings and edits. */
export async function findCuts(subjects: readonly Subject[]): Promise<Found[]> {
  const { settings, edits } = (subjects[0] as Subject).job;
  const members: (Member & Measured)[] = [];
  for (const { job, survey, startFlicks = 0 } of subjects)
    members.push({ ...(await measurePass(job, survey)), startFlicks });

  for (const [index, pauses] of (settings.motion ? findPauses(members, settings) : []).entries()) {
    const member = members[index] as Member & Measured;
    const measurements = await watchPass((subjects[index] as Subject).job, member.measurements, pauses);
    members[index] = { ...member, measurements };
  }

  warnOfMisfit((subjects[0] as Subject).job, members);
  return planCuts(members, settings, edits).map((plan, index) => {
    const { job } = subjects[index] as Subject;
    if (hasAutoThreshold(job)) job.onMessage?.(describeThreshold('automatic threshold', plan.levels));
    return { ...(members[index] as Measured), ...plan };
  });
}

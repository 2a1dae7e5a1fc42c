import { cutsWords, findPauses, type Member, misfitOf, type Plan, planCuts } from '@hushcut/decide/internal';
import { warnOfMisfit } from '../job/edit-warnings.js';
import { interruptibly } from '../job/interruptibly.js';
import { watchedArea } from '../job/motion.js';
import type { PassName } from '../job/progress-meter.js';
import { describeThreshold } from '../job/result.js';
import { canReadTwice, type Outcome, requireRereading, type Task } from '../job/task.js';
import { type Measured, measurePass, type Survey } from './measure-pass.js';
import { watchPass } from './watch-pass.js';

/** `members` has what was measured of every recording of the job. */
export type Found = Plan & Measured & { readonly members: readonly Measured[] };

/** What becomes of a task. */
export interface Output {
  /** What must be measured for it, if anything is. */
  readonly survey: Survey;
  /** Whether it needs the cuts before its first byte. */
  readonly needsMeasuring: boolean;
  /** Those that `write` runs. */
  readonly passes: readonly PassName[];
  /** Without `found`, it listens as it goes. A destination is left for the caller to commit. */
  write(found?: Found): Promise<Outcome>;
}

interface Subject extends Pick<Output, 'survey'> {
  readonly task: Task;
}

const hasAutoThreshold = ({ settings, edits, tracks }: Task): boolean =>
  settings.thresholdDb === 'auto' && !settings.detector && !edits.cutList && tracks.listened.length > 0;

/** Whether its cuts cannot be found as it streams. Where it must stream, an automatic threshold adapts instead. */
export function needsMeasuring(task: Task): boolean {
  const gainsByIt = hasAutoThreshold(task) || Boolean(task.edits.transcript);
  return Boolean(watchedArea(task)) || cutsWords(task.edits) || (gainsByIt && canReadTwice(task));
}

/** The passes that measuring takes. Refuses now what they would refuse. */
export function measuringPasses(task: Task): PassName[] {
  if (cutsWords(task.edits)) requireRereading(task, 'words are placed');
  if (!watchedArea(task)) return ['measure'];
  requireRereading(task, 'motion is found');
  return ['measure', 'watch'];
}

/** Measures each recording, and decides for all. They share the first one's settings and edits. */
export async function findCuts(subjects: readonly Subject[]): Promise<Found[]> {
  const first = (subjects[0] as Subject).task;
  const { settings, edits } = first;
  const { transcript } = edits;
  const members: (Member & Measured)[] = [];
  for (const { task, survey } of subjects) members.push({ ...(await measurePass(task, survey)), startFlicks: 0 });

  if (settings.motion) {
    const pauses = findPauses(members, settings);
    for (const [index, member] of members.entries()) {
      const measurements = await watchPass((subjects[index] as Subject).task, member.measurements, pauses);
      members[index] = { ...member, measurements };
    }
  }

  const isAuto = settings.thresholdDb === 'auto';
  if (transcript && !transcript.isOwn)
    warnOfMisfit(await interruptibly(() => misfitOf(transcript, members, isAuto), first.signal), first);
  const plans = await interruptibly(() => planCuts(members, settings, edits), transcript && first.signal);
  return plans.map((plan, index) => {
    const { task } = subjects[index] as Subject;
    if (hasAutoThreshold(task)) task.onMessage?.(describeThreshold('automatic threshold', plan.levels));
    return { ...(members[index] as Measured), ...plan, members };
  });
}

import { withinTimeout } from '@hushcut/ffmpeg/internal';
import { findCuts, measuringPasses, needsMeasuring } from './passes/find-cuts.js';
import { planOutput } from './passes/output.js';
import { warnOfSpansPastEnd } from './plan/edits.js';
import { checkRemoveCall, checkRemoveOptions } from './plan/option-types.js';
import type { RemoveOptions } from './plan/options.js';
import { DamagedInputError, type RemoveResult } from './plan/result.js';
import { openInput, openJob } from './run/job.js';
import { openDestination } from './write/destination.js';

async function remove(options: RemoveOptions): Promise<RemoveResult> {
  const source = await openInput(options);
  const destination = await openDestination(options, ...(source.parts ?? [source]).map(({ path }) => path));
  try {
    const job = await openJob(options, source);
    const output = planOutput(job, destination, options);
    const isPlain = !needsMeasuring(job) && !output.needsMeasuring;
    job.progress.passes = [...(isPlain ? [] : measuringPasses(job)), 'write'];
    const [found] = isPlain ? [] : await findCuts([{ job, survey: output.survey }]);
    const { result, damage } = await output.write(found);
    const writtenName = await destination.commit(Boolean(damage));
    if (damage) throw new DamagedInputError(source.name, damage, result, writtenName);
    warnOfSpansPastEnd(job.edits, job.source.name, result.inputSeconds, job);
    job.progress.finish(result.inputSeconds);
    return result;
  } catch (error) {
    await destination.discard(error);
    throw error;
  }
}

/** Removes the silence from a recording. */
export async function removeSilence(options: RemoveOptions): Promise<RemoveResult> {
  checkRemoveCall(options);
  checkRemoveOptions(options);
  return withinTimeout(options, remove);
}

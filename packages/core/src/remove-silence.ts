import { openSource, withinTimeout } from '@hushcut/ffmpeg/internal';
import { warnOfSpansPastEnd } from './job/edit-warnings.js';
import { checkRemoveCall, checkRemoveOptions } from './job/option-types.js';
import type { RemoveOptions } from './job/options.js';
import { DamagedInputError, damagedAmongSeveral, type RemoveResult } from './job/result.js';
import { checkEventFiles, isMixedInput } from './job/several.js';
import { findCuts, measuringPasses, needsMeasuring } from './measure/find-cuts.js';
import { openInput } from './place/open-input.js';
import { sourceOf } from './place/open-job.js';
import { openDestination } from './write/destination.js';
import { planOutput } from './write/output.js';

async function remove(options: RemoveOptions): Promise<RemoveResult> {
  const { input } = options;
  if (isMixedInput(input)) checkEventFiles(input.mix);
  const sources = isMixedInput(input)
    ? await Promise.all(input.mix.map((file) => openSource(file.input)))
    : [await sourceOf(input, options.rawAudio)];
  const files = sources.flatMap((source) => source.parts ?? source);
  const destination = await openDestination(options, ...files.map(({ path }) => path));
  try {
    const job = await openInput(options, sources);
    const output = planOutput(job, destination, options);
    const isPlain = !needsMeasuring(job) && !output.needsMeasuring;
    job.progress.passes = [...(isPlain ? [] : measuringPasses(job)), 'write'];
    const [found] = isPlain ? [] : await findCuts([{ job, survey: output.survey }]);
    const { result, damage } = await output.write(found);
    if (damage && job.mix) throw damagedAmongSeveral(job.source.name, damage);
    const writtenName = await destination.commit(Boolean(damage));
    if (damage) throw new DamagedInputError(job.source.name, damage, result, writtenName);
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
  const checked = checkRemoveCall(options);
  checkRemoveOptions(checked);
  return withinTimeout(checked, remove);
}

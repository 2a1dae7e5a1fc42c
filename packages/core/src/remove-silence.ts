import { openSource, withinTimeout } from '@hushcut/ffmpeg/internal';
import { calibrate } from './calibrate.js';
import { checkRemoveOptions } from './check-options.js';
import { DamagedInputError } from './damaged-input-error.js';
import { openJob } from './job.js';
import { warnOfSpansPastEnd } from './plan/edits.js';
import { checkRemoveCall } from './plan/option-types.js';
import type { RemoveOptions } from './plan/options.js';
import type { RemoveResult } from './result.js';
import { watchPauses } from './watch-pauses.js';
import { openDestination } from './write/destination.js';
import { writeCut } from './write-cut.js';

async function remove(options: RemoveOptions): Promise<RemoveResult> {
  const source = await openSource(options.input, options.rawAudio);
  const destination = await openDestination(options, source.path);
  try {
    const job = await watchPauses(await calibrate({ ...(await openJob(options, source)), hwaccel: options.hwaccel }));
    const { result, damage } = await writeCut(job, destination, options);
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

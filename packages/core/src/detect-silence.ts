import { type DetectResult, detectResult } from '@hushcut/decide/internal';
import { withinTimeout } from '@hushcut/ffmpeg/internal';
import { warnOfSpansPastEnd } from './job/edit-warnings.js';
import type { Job } from './job/job.js';
import { checkDetectCall } from './job/option-types.js';
import type { DetectOptions } from './job/options.js';
import { DamagedInputError, damagedAmongSeveral, placedInputs } from './job/result.js';
import { type Found, findCuts, measuringPasses, needsMeasuring } from './measure/find-cuts.js';
import { dryPass } from './measure/measure-pass.js';
import { openInput } from './place/open-input.js';
import { warnOfUnheardSound } from './read/unheard-warning.js';

async function find(job: Job): ReturnType<typeof dryPass> {
  const { video, audio, listened } = job.tracks;
  // The other tracks are read to tell what the cuts take from them. One that ffmpeg cannot decode has no sample format.
  const read = audio.filter((track) => listened.includes(track) || (track.sampleFormat && !job.edits.cutList));
  const survey = { video, audio: read };
  job.progress.passes = measuringPasses(job);
  if (!needsMeasuring(job)) return dryPass(job, survey);
  const [found] = (await findCuts([{ job, survey }])) as [Found];
  return { reader: found.reader, result: detectResult(found.cuts, found) };
}

async function detect(options: DetectOptions): Promise<DetectResult> {
  const job = await openInput(options);
  const { reader, result: found } = await find(job);
  const result = { ...found, ...placedInputs(job) };
  const damage = await reader.findDamage();
  warnOfUnheardSound(job, reader, result.cutList);
  if (damage && job.mix) throw damagedAmongSeveral(job.source.name, damage);
  if (damage) throw new DamagedInputError(job.source.name, damage, result);
  warnOfSpansPastEnd(job.edits, job.source.name, result.inputSeconds, job);
  job.progress.finish(result.inputSeconds);
  return result;
}

/** Finds what `removeSilence` would cut. Only `motion` decodes any video. */
export async function detectSilence(options: DetectOptions): Promise<DetectResult> {
  return withinTimeout(checkDetectCall(options), detect);
}

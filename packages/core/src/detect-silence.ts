import { withinTimeout } from '@hushcut/ffmpeg/internal';
import { calibrate } from './calibrate.js';
import { DamagedInputError } from './damaged-input-error.js';
import { openJob } from './job.js';
import { warnOfSpansPastEnd } from './plan/edits.js';
import { checkDetectCall } from './plan/option-types.js';
import type { DetectOptions } from './plan/options.js';
import { type DetectResult, detectResult } from './result.js';
import { scan } from './scan.js';
import { watchPauses } from './watch-pauses.js';

/** Finds what `removeSilence` would cut. Only `motion` decodes any video. */
export async function detectSilence(options: DetectOptions): Promise<DetectResult> {
  checkDetectCall(options);
  return withinTimeout(options, detect);
}

async function detect(options: DetectOptions): Promise<DetectResult> {
  const job = await watchPauses(await calibrate(await openJob(options)));
  const { reader, detection, cutter } = await scan(job, job.tracks.video);
  const result = detectResult(cutter.timeMap, detection.stage);
  const damage = await reader.findDamage();
  if (damage) throw new DamagedInputError(job.source.name, damage, result);
  warnOfSpansPastEnd(job.edits, job.source.name, result.inputSeconds, job);
  job.progress.finish(result.inputSeconds);
  return result;
}

import { withinTimeout } from '@hushcut/ffmpeg/internal';
import { DamagedInputError } from './damaged-input-error.js';
import { openJob } from './job.js';
import type { DetectOptions } from './options.js';
import { type DetectResult, detectResult } from './result.js';
import { scan } from './scan.js';

/** Finds what `removeSilence` would cut, without decoding any video. */
export function detectSilence(options: DetectOptions): Promise<DetectResult> {
  return withinTimeout(options, detect);
}

async function detect(options: DetectOptions): Promise<DetectResult> {
  const job = await openJob(options);
  const reading = await scan(job, job.tracks.video);
  const result = detectResult(reading.cutter.timeMap, reading.decider);
  const damage = await reading.findDamage();
  if (damage) throw new DamagedInputError(job.source.name, damage, result);
  job.progress.finish(result.inputSeconds);
  return result;
}

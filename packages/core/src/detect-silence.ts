import { openJob } from './job.js';
import type { DetectOptions } from './options.js';
import { scan } from './pipeline/scan.js';
import { type DetectResult, detectResult } from './result.js';

/** Finds what `removeSilence` would cut, without decoding any video. */
export async function detectSilence(options: DetectOptions): Promise<DetectResult> {
  const job = await openJob(options);
  const { cutter, decider } = await scan(job, job.tracks.video);
  const result = detectResult(cutter.timeMap, decider);
  job.progress.finish(result.inputSeconds);
  return result;
}

import type { EditOptions, Measurements, PauseOptions } from '@hushcut/decide/internal';
import { withinTimeout } from '@hushcut/ffmpeg/internal';
import { toSeconds } from '@hushcut/timeline';
import { checkDetectCall } from './job/option-types.js';
import type { DetectOptions } from './job/options.js';
import { placedInputs } from './job/result.js';
import { measuringPasses } from './measure/find-cuts.js';
import { measurePass } from './measure/measure-pass.js';
import { watchPass } from './measure/watch-pass.js';
import { openInput } from './place/open-input.js';

/** The options of `detectSilence`, less those that `decide` takes. */
export interface MeasureOptions extends Omit<DetectOptions, keyof PauseOptions | keyof EditOptions> {}

async function measureAll(options: MeasureOptions): Promise<Measurements> {
  const job = { ...(await openInput(options)), edits: {} };
  const { video, listened } = job.tracks;
  job.progress.passes = measuringPasses(job);
  const levelKinds = ['levels', 'highPassedLevels'] as const;
  const { measurements, reader } = await measurePass(job, { video, audio: listened, levelKinds });
  // Other settings would put the pauses elsewhere, so the whole picture is watched.
  const watched = await watchPass(job, measurements, [{ untilFlicks: Infinity, speed: 0 }]);
  const damage = await reader.findDamage();
  if (damage) job.onMessage?.({ level: 'warning', text: `${job.source.name} ${damage}. Only that much was measured.` });
  job.progress.finish(toSeconds(measurements.durationFlicks));
  return { ...watched, ...placedInputs(job), ...(damage && { damage }) };
}

/** Reads a recording once, or twice with `motion`, for `decide` to try any settings on. */
export async function measure(options: MeasureOptions): Promise<Measurements> {
  return withinTimeout(checkDetectCall(options), measureAll);
}

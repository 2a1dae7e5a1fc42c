import type { JobContext } from '@hushcut/ffmpeg/internal';
import { type Dialect, loadDialect, openSource, type Source, type Survey, survey } from '@hushcut/ffmpeg/internal';
import { calibrate } from './calibrate.js';
import { type DetectionSettings, type DetectOptions, detectionSettings } from './options.js';
import { checkEdits, type EditOptions, warnOfOtherLength } from './plan/edits.js';
import { checkInputLimits } from './plan/limits.js';
import { selectTracks, type Tracks } from './plan/tracks.js';
import { ProgressMeter } from './progress-meter.js';

/** What is known about an input before any pass over it. */
export interface Job extends JobContext {
  readonly source: Source;
  readonly survey: Survey;
  readonly tracks: Tracks;
  readonly settings: DetectionSettings;
  readonly edits: EditOptions;
  readonly dialect: Dialect;
  readonly hwaccel?: string;
  readonly progress: ProgressMeter;
}

export async function openJob(options: DetectOptions, opened?: Source): Promise<Job> {
  const { signal, onMessage } = options;
  const context = { signal, onMessage };
  const settings = detectionSettings(options);
  const edits = checkEdits(options);
  const source = opened ?? (await openSource(options.input, options.rawAudio));
  const pending = [loadDialect(context), survey(source, context)] as const;
  // Neither process may outlive a failure of the other.
  await Promise.allSettled(pending);
  const [dialect, found] = await Promise.all(pending);
  const tracks = selectTracks(found, source.name, options.audioTracks, !options.cutList);
  checkInputLimits(source.name, found, tracks);
  // A pipe's container cannot know its length, and what it says is often a placeholder.
  const isLengthKnown = source.kind !== 'stream' || !found.isDurationGuessed;
  if (isLengthKnown) warnOfOtherLength(edits, source.name, found.format.durationSeconds, context);
  const progress = new ProgressMeter(isLengthKnown ? found.format.durationSeconds : undefined, options.onProgress);
  const job = { ...context, source, survey: found, tracks, edits, settings, dialect, progress };
  return options.cutList ? job : calibrate(job);
}

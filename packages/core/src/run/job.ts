import {
  type JobContext,
  loadDialect,
  openParts,
  openSource,
  probeSource,
  type Source,
} from '@hushcut/ffmpeg/internal';
import { type DetectionSettings, detectionSettings } from '../plan/detection-settings.js';
import { checkEdits, type EditOptions, warnOfOtherLength } from '../plan/edits.js';
import { checkInputLimits } from '../plan/limits.js';
import type { DetectOptions } from '../plan/options.js';
import { refuse } from '../plan/refuse.js';
import { isJoinedInput } from '../plan/several.js';
import type { Recording } from '../plan/tracks.js';
import { selectTracks } from '../plan/tracks.js';
import { joinRecordings } from './joined-recording.js';
import { ProgressMeter } from './progress-meter.js';

/** A recording, and what the user wants cut from it. */
export interface Job extends Recording {
  readonly settings: DetectionSettings;
  readonly edits: EditOptions;
  readonly progress: ProgressMeter;
}

export function openInput({ input, rawAudio }: DetectOptions): Promise<Source> {
  return isJoinedInput(input) ? openParts(input.join, rawAudio) : openSource(input, rawAudio);
}

async function probeRecording(source: Source, options: DetectOptions, needsSound: boolean): Promise<Recording> {
  if (source.parts) {
    const joined = await joinRecordings(source, (part) =>
      probeRecording(part, options, needsSound && part === source.parts?.[0]),
    );
    checkInputLimits(source.name, joined.probe, joined.tracks);
    return joined;
  }
  const context: JobContext = { signal: options.signal, onMessage: options.onMessage };
  const pending = [loadDialect(context), probeSource(source, context)] as const;
  // Neither process may outlive a failure of the other.
  await Promise.allSettled(pending);
  const [dialect, probe] = await Promise.all(pending);
  const tracks = selectTracks(probe, source.name, options.audioTracks, needsSound);
  checkInputLimits(source.name, probe, tracks);
  return { ...context, source, probe, tracks, dialect };
}

export async function openJob(
  options: DetectOptions & Pick<Recording, 'hwaccel'>,
  opened?: Source,
  mayBeMute = false,
): Promise<Job> {
  const settings = detectionSettings(options);
  const edits = checkEdits(options);
  const source = opened ?? (await openInput(options));
  const recording = await probeRecording(source, options, !(mayBeMute || options.cutList || settings.motion));
  const { format, isDurationGuessed } = recording.probe;
  // A pipe's container cannot know its length, and what it says is often a placeholder.
  const isLengthKnown = source.kind !== 'stream' || !isDurationGuessed;
  if (isLengthKnown) warnOfOtherLength(edits, source.name, format.durationSeconds, recording);
  const progress = new ProgressMeter(isLengthKnown ? format.durationSeconds : undefined, options.onProgress);
  return { ...recording, hwaccel: options.hwaccel, edits, settings, progress };
}

/** A URL that states no length may be live, and then a first pass would never end. */
export function canReadTwice({ source, probe }: Job): boolean {
  return source.kind === 'file' || (source.kind === 'url' && Boolean(probe.format.durationSeconds));
}

/** `need` is what happens in a first pass. */
export function requireRereading(job: Job, need: string): void {
  if (canReadTwice(job)) return;
  const cause = `${need} in a first pass, and ${job.source.name} can be read only once`;
  refuse(`${cause}.\nSave it as a file first.`);
}

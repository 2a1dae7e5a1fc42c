import { checkEdits } from '@hushcut/decide/internal';
import type { MediaInput } from '@hushcut/ffmpeg';
import {
  allEnded,
  type JobContext,
  loadDialect,
  openParts,
  openSource,
  probeSource,
  type RawAudio,
  type Source,
} from '@hushcut/ffmpeg/internal';
import { detectionSettings } from '../job/detection-settings.js';
import { warnOfOtherLength } from '../job/edit-warnings.js';
import type { Job } from '../job/job.js';
import { checkInputLimits } from '../job/limits.js';
import type { DetectOptions } from '../job/options.js';
import { ProgressMeter } from '../job/progress-meter.js';
import { isJoinedInput, type JoinedInput } from '../job/several.js';
import { type Recording, selectTracks } from '../job/tracks.js';
import { joinRecordings, probeEach } from '../read/parts/joined-recording.js';

export function sourceOf(input: MediaInput | JoinedInput, rawAudio?: RawAudio): Promise<Source> {
  return isJoinedInput(input) ? openParts(input.join, rawAudio) : openSource(input, rawAudio);
}

async function probeRecording(source: Source, options: DetectOptions, needsSound: boolean): Promise<Recording> {
  if (source.parts) {
    const joined = await joinRecordings(
      await probeEach(source.parts, (part) => probeRecording(part, options, needsSound && part === source.parts?.[0])),
    );
    checkInputLimits(source.name, joined.probe, joined.tracks);
    return joined;
  }
  const context: JobContext = { signal: options.signal, onMessage: options.onMessage };
  const [dialect, probe] = await allEnded([loadDialect(context), probeSource(source, context)]);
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
  checkEdits(options);
  const source = opened ?? (await sourceOf(options.input as MediaInput | JoinedInput, options.rawAudio));
  return jobOf(await probeRecording(source, options, !(mayBeMute || options.cutList || settings.motion)), options);
}

/** What the options ask of a recording that is open. */
export function jobOf(recording: Recording, options: DetectOptions & Pick<Recording, 'hwaccel'>): Job {
  const { source, probe } = recording;
  const { format, isDurationGuessed } = probe;
  const edits = checkEdits(options);
  // A pipe's container cannot know its length, and what it says is often a placeholder.
  const isLengthKnown = source.kind !== 'stream' || !isDurationGuessed;
  if (isLengthKnown) warnOfOtherLength(edits, source.name, format.durationSeconds, recording);
  const progress = new ProgressMeter(isLengthKnown ? format.durationSeconds : undefined, options.onProgress);
  return { ...recording, hwaccel: options.hwaccel, edits, settings: detectionSettings(options), progress };
}

import { checkEdits } from '@hushcut/decide/internal';
import type { Source } from '@hushcut/ffmpeg/internal';
import { timeOn } from '@hushcut/timeline/internal';
import { detectionSettings } from '../job/detection-settings.js';
import { warnOfOtherLength, warnOfUnlistedLead } from '../job/edit-warnings.js';
import type { Job } from '../job/job.js';
import { ProgressMeter } from '../job/progress-meter.js';
import { type PlacedRecording, requireRereading, type Task } from '../job/task.js';
import type { Recording } from '../job/tracks.js';
import { type Entrant, referenceOf } from './listen.js';
import { placeMix } from './mix.js';
import { probeRecording } from './open.js';
import { placeTogether } from './together.js';

/** A pipe's container cannot know its length, and what it says is often a placeholder. */
const knownSeconds = ({ source, probe }: Recording): number | undefined =>
  (source.kind === 'stream' || source.kind === 'buffer') && probe.isDurationGuessed
    ? undefined
    : probe.format.durationSeconds;

function alone(recording: Recording): PlacedRecording {
  const parts = recording.parts?.map(({ source, place }) => {
    return { input: source.name, startSeconds: place.offsetSeconds, endSeconds: place.endSeconds };
  });
  return { ...recording, zeroSeconds: 0, placed: parts ? { parts } : {} };
}

/** Probes the recordings, and puts them on one clock. Gives a task for each result. */
export async function place(job: Job, sources: readonly Source[]): Promise<Task[]> {
  const { arrangement, options } = job;
  const settings = detectionSettings(options);
  const edits = checkEdits(options);
  const shared = { settings, edits, publishing: { speed: 1 } };
  const needsSound = arrangement === 'alone' && !edits.cutList && !settings.motion;
  const entrants: (Entrant & Pick<Task, 'progress'>)[] = [];
  for (const [at, { offsetSeconds, onMessage, onProgress }] of job.recordings.entries()) {
    const context = { ...options, onMessage, bestFormats: job.bestFormats };
    const recording = await probeRecording(sources[at] as Source, context, needsSound);
    if (arrangement !== 'alone') requireRereading(recording, 'several recordings are placed');
    entrants.push({ recording, offsetSeconds, progress: new ProgressMeter(knownSeconds(recording), onProgress) });
  }
  if (arrangement === 'together') {
    const placed = await placeTogether(job, entrants);
    warnOfUnlistedLead(edits, placed[0]?.zeroSeconds ?? 0, options);
    return entrants.map(({ progress }, at) => ({ ...(placed[at] as PlacedRecording), ...shared, progress }));
  }

  const { recording, progress } = referenceOf(entrants);
  const task: Task =
    arrangement === 'mix'
      ? { ...shared, progress, ...(await placeMix(job, entrants, settings)) }
      : { ...shared, progress, ...alone(recording) };
  const seconds = knownSeconds(task);
  progress.durationSeconds = seconds && seconds + task.zeroSeconds;
  // A microphone may outlast the picture.
  const ends = task.gathering?.voices.map((voice) => timeOn(voice.clock, knownSeconds(voice.recording) ?? 0)) ?? [];
  const wholeSeconds = seconds && Math.max(seconds, ...ends.map((end) => end - task.zeroSeconds));
  warnOfOtherLength(edits, task.gathering ? 'the mix' : task.source.name, wholeSeconds, task);
  warnOfUnlistedLead(edits, task.zeroSeconds, options);
  return [task];
}

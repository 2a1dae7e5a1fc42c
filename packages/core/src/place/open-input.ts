import { refuse } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import type { Source } from '@hushcut/ffmpeg/internal';
import type { Clock } from '@hushcut/timeline';
import { chainClocks, steadyClock, timeOn } from '@hushcut/timeline/internal';
import { type Job, requireRereading } from '../job/job.js';
import { describeMix, inFormatOf, type Mix } from '../job/mix.js';
import type { DetectOptions } from '../job/options.js';
import { checkEventFiles, isMixedInput, type MixedInput } from '../job/several.js';
import type { Recording } from '../job/tracks.js';
import { correctionsOf } from './corrections.js';
import { findClocks, referenceOf } from './find-clocks.js';
import { jobOf, openJob } from './open-job.js';

type Options = DetectOptions & Pick<Recording, 'hwaccel'>;

const hasVideo = ({ tracks }: Recording): boolean => tracks.video.length > 0;

/** Only the first video, or else the first file, reports progress and is held to a cut list's length. */
async function openFiles(
  options: Options,
  files: MixedInput['mix'],
  opened: readonly Source[],
): Promise<{ jobs: Job[]; mainIndex: number }> {
  const quiet = { ...options, cutList: undefined, onProgress: undefined };
  const jobs: Job[] = [];
  for (const [at, { input }] of files.entries()) jobs.push(await openJob({ ...quiet, input }, opened[at], true));
  for (const job of jobs) requireRereading(job, 'files that are mixed are placed');
  const mainIndex = jobs.indexOf(referenceOf(jobs));
  return { jobs: jobs.with(mainIndex, jobOf(jobs[mainIndex] as Job, options)), mainIndex };
}

function leftOutOf(job: Job, isMain: boolean, isMixed: boolean): string[] {
  const { source, tracks } = job;
  if (!isMain && !isMixed)
    return [`left out ${source.name}: the first video is the picture, and sound files are the sound.`];
  const unmixedCount = isMixed ? tracks.audio.length - tracks.listened.length : 0;
  const tracksLeft = `${unmixedCount} of the ${tracks.audio.length} audio tracks of ${source.name}`;
  return [
    ...(!isMain && hasVideo(job) ? [`left out the picture of ${source.name}: only the first video's is used.`] : []),
    ...(unmixedCount > 0 ? [`left out ${tracksLeft}: only those that are listened to are mixed.`] : []),
  ];
}

async function openMix(
  options: Options,
  { mix: files, align, videoSound }: MixedInput,
  opened: readonly Source[],
): Promise<Job> {
  checkEventFiles(files);
  if (options.rawAudio) refuse('headerless PCM cannot be mixed.\nSave it as WAV first.');
  const { jobs, mainIndex } = await openFiles(options, files, opened);
  const main = jobs[mainIndex] as Job;
  const sounding = jobs.filter(({ tracks }) => tracks.listened.length > 0);
  const mixed = videoSound || sounding.every(hasVideo) ? sounding : sounding.filter((job) => !hasVideo(job));
  if (mixed.length === 0) {
    throw new HushcutError(
      'NO_AUDIO',
      'none of the files has sound, so there is nothing to mix.\nAdd a file that has.',
    );
  }

  // Which passes follow is not known yet. Counting on all of them, the progress never goes back.
  main.progress.passes = ['align', 'measure', 'watch', 'write'];
  const found = await findClocks(jobs, files, align);
  const startSeconds = hasVideo(main) ? 0 : Math.min(...found.map((clock) => timeOn(clock, 0)));
  const clocks = found.map((clock) => chainClocks(clock, steadyClock(-startSeconds)));
  const clockOf = (job: Job): Clock => clocks[jobs.indexOf(job)] as Clock;

  const track = describeMix(mixed.flatMap(({ tracks }) => tracks.listened));
  const mix: Mix = {
    main,
    voices: mixed.flatMap((job) =>
      job.tracks.listened.map((own) => ({ recording: { ...job, clock: clockOf(job) }, track: inFormatOf(track, own) })),
    ),
    files: jobs.map((job, index) => ({
      input: files[index]?.input as string,
      clock: clockOf(job),
      isMixed: mixed.includes(job),
      offsetSeconds: timeOn(clockOf(job), 0) - timeOn(clocks[0] as Clock, 0),
      ...correctionsOf(job, main, found[index] as Clock),
    })),
    leftOut: jobs.flatMap((job) => leftOutOf(job, job === main, mixed.includes(job))),
  };
  const probe = { ...main.probe, streams: main.probe.streams.filter(({ type }) => type !== 'audio') };
  // Files that the user named count alike, but not the further tracks of one.
  const hasFurtherTracks = mixed.some(({ tracks }) => tracks.listened.length > 1);
  const settings = { ...main.settings, ...(!hasFurtherTracks && { speechDetector: undefined }) };
  return { ...main, settings, mix, probe, tracks: { video: main.tracks.video, audio: [track], listened: [track] } };
}

/** The job for any input. Files to mix are aligned here, if that is asked for, and are one recording from then on. */
export function openInput(options: Options, opened: readonly Source[] = []): Promise<Job> {
  return isMixedInput(options.input) ? openMix(options, options.input, opened) : openJob(options, opened[0]);
}

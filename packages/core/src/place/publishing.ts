import { pacedRate } from '@hushcut/cut/internal';
import { refuse } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import { openSource, tagValue, usualFrameRate } from '@hushcut/ffmpeg/internal';
import type { ListedChapter } from '@hushcut/timeline';
import { atSpeed, speedOf } from '@hushcut/timeline/internal';
import type { Job } from '../job/job.js';
import { type Bookend, bookendSoundArgs } from '../job/publishing.js';
import { requireRereading, type Task } from '../job/task.js';
import { extract } from '../read/extract.js';
import { probeRecording } from './open.js';

/** Its sound is levelled in memory. */
const MAX_SECONDS = 600;
/** A still picture is said to last a frame. */
const LEAST_SECONDS = 0.05;
/** Sound that outlasts its picture by no more than this is an encoder's padding. */
const PADDING_SECONDS = 0.024;
/** Sound that falls shorter than this of its stated length is damaged. */
const MISSING_SECONDS = 0.25;
const COUNTING_HERTZ = 8000;

/** `path` is to go around `task`. */
async function openBookend(path: string, task: Task, framesPerSecond: number | undefined): Promise<Bookend> {
  requireRereading(task, 'an intro or outro takes the level of the speech, which is measured');
  const source = await openSource(path);
  if (source.kind !== 'file') refuse(`${source.name} is not a file, as an intro or outro must be.\nSave it first.`);
  const recording = await probeRecording(source, task, false);
  const { tracks, probe } = recording;
  // A sound file may misstate its length.
  const counting = ['-t', `${MAX_SECONDS + 1}`, '-ac', '1', '-ar', `${COUNTING_HERTZ}`, '-f', 'u8'];
  const samples = tracks.audio[0] ? await extract(recording, [...bookendSoundArgs(recording), ...counting]) : [];
  const heardSeconds = samples.length / COUNTING_HERTZ;
  const whole = Math.max(heardSeconds, (tracks.video[0] && probe.format.durationSeconds) ?? 0);
  if (whole < LEAST_SECONDS || whole > MAX_SECONDS) {
    const limits = `an intro or outro lasts from ${LEAST_SECONDS} to ${MAX_SECONDS} s`;
    refuse(`${source.name} is too ${whole > MAX_SECONDS ? 'long' : 'short'}: ${limits}.\nName a clip or a tune.`);
  }
  if (!probe.isDurationGuessed && heardSeconds < (tracks.audio[0]?.durationSeconds ?? 0) - MISSING_SECONDS) {
    const cause = `${source.name} breaks off at ${heardSeconds.toFixed(1)} s`;
    throw new HushcutError('INPUT_DAMAGED', `${cause}, so nothing was written.\nGet a whole copy of it.`);
  }
  const needed = tracks.video[0] ? whole - PADDING_SECONDS : whole;
  const seconds = framesPerSecond ? Math.ceil(needed * framesPerSecond - 1e-6) / framesPerSecond : whole;
  return { ...recording, seconds };
}

/** From the user's clock to the one that a task's chapters count on. */
const chapterShiftSeconds = (task: Task, first = task): number =>
  first.zeroSeconds - (task.gathering?.mainSeconds ?? 0) + (task.probe.format.startSeconds ?? 0);

/** The source's chapters, as they would be given. */
export const ownChapters = (task: Task): ListedChapter[] =>
  task.probe.chapters.map(({ startSeconds, tags }) => ({
    startSeconds: Math.max(0, startSeconds - chapterShiftSeconds(task)),
    title: tagValue(tags, 'title') ?? '',
  }));

/** Settles the result's clock, which all tasks share. A cut list gives up the speed of its whole, so that video is copied. */
export async function withPublishing({ options }: Job, tasks: readonly Task[]): Promise<Task[]> {
  const first = tasks[0] as Task;
  const { cutList } = first.edits;
  const listedSpeed = cutList ? speedOf(cutList) : 1;
  const edits = { ...first.edits, cutList: cutList && atSpeed(cutList, listedSpeed, 1) };
  const speed = options.speed ?? listedSpeed;
  const [video] = tasks.flatMap(({ tracks }) => tracks.video);
  const rate = video && pacedRate(usualFrameRate(video), speed);
  const open = (path?: string): Promise<Bookend> | undefined =>
    path === undefined ? undefined : openBookend(path, first, rate && rate.num / rate.den);
  const [intro, outro] = [await open(options.intro), await open(options.outro)];
  const given = options.chapters?.toSorted((a, b) => a.startSeconds - b.startSeconds);
  return tasks.map((task) => {
    // A chapter at 0:00 takes in whatever another file recorded earlier.
    const onOwn = (seconds = Infinity): number =>
      seconds === 0 ? -Infinity : seconds + chapterShiftSeconds(task, first);
    const chapters = given?.map(({ startSeconds, title }, at) => {
      return { startSeconds: onOwn(startSeconds), endSeconds: onOwn(given[at + 1]?.startSeconds), tags: { title } };
    });
    return { ...task, edits, publishing: { speed, intro, outro, chapters } };
  });
}

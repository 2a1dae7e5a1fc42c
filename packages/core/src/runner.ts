import { type DetectResult, type Measurements, shiftedResult, shiftedWords } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import type { Source } from '@hushcut/ffmpeg/internal';
import { TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import { warnOfSpansPastEnd } from './job/edit-warnings.js';
import type { Job } from './job/job.js';
import { isRetimed, publishedList } from './job/publishing.js';
import { DamagedInputError } from './job/result.js';
import { inBestFormats } from './job/start-over.js';
import { voicesOfSum } from './job/sum.js';
import { type Outcome, requireRereading, type Task } from './job/task.js';
import { findCuts, measuringPasses, needsMeasuring } from './measure/find-cuts.js';
import { type Measured, measurePass } from './measure/measure-pass.js';
import { noOutput } from './measure/no-output.js';
import { transcribePass } from './measure/transcribe-pass.js';
import { watchPass } from './measure/watch-pass.js';
import { openSources } from './place/open.js';
import { place } from './place/place.js';
import { ownChapters, withPublishing } from './place/publishing.js';
import { type Outputs, openOutputs } from './write/destination.js';
import { listChapters } from './write/extras/chapters.js';
import { planOutput } from './write/output.js';

/** Place, measure, decide, write. A plain cut only writes, and listens as it does. */
export async function runJob(job: Job): Promise<DetectResult[]> {
  const sources = await openSources(job);
  return inBestFormats(job, (attempt) => runOn(attempt, sources));
}

async function runOn(job: Job, sources: readonly Source[]): Promise<DetectResult[]> {
  const paths = sources.flatMap((source) => source.parts ?? source).flatMap(({ path }) => path ?? []);
  const outputs = await openOutputs(job, paths);
  const { destinations } = outputs;
  try {
    const tasks = await withOwnWords(job, await withPublishing(job, await place(job, sources)));
    const steps = tasks.map((task, at) => {
      const destination = destinations[at];
      return { task, ...(destination ? planOutput(task, destination, job) : noOutput(task)) };
    });

    const measuresFirst =
      job.arrangement === 'together' || steps.some((step) => step.needsMeasuring || needsMeasuring(step.task));
    for (const { task, passes } of steps)
      task.progress.passes = [...(measuresFirst || passes.length === 0 ? measuringPasses(task) : []), ...passes];
    const found = measuresFirst ? await findCuts(steps) : [];

    const results: DetectResult[] = [];
    for (const [at, { task, write }] of steps.entries()) {
      const result = await resultOf(job, task, await write(found[at]), outputs);
      task.progress.finish(result.inputSeconds);
      results.push(result);
    }
    await outputs.commit(results[0] as DetectResult, false);
    warnOfSpans(job, tasks, results);
    return results;
  } catch (error) {
    await outputs.discard(error);
    throw error;
  }
}

async function withOwnWords({ options: { transcribe }, outputs }: Job, tasks: Task[]): Promise<Task[]> {
  const first = tasks[0] as Task;
  if (!transcribe || first.edits.transcript) return tasks;
  requireRereading(first, 'words are transcribed');
  first.progress.passes = ['transcribe', ...measuringPasses(first), ...outputs.map(() => 'write' as const)];
  const { transcript } = await transcribePass(tasks, transcribe);
  const edits = { ...first.edits, transcript: (await transcribe.mark?.(transcript)) ?? transcript };
  return tasks.map((task) => ({ ...task, edits }));
}

/** A result on the cutter's clock, as the user is to have it. */
function published(task: Task, cut: DetectResult): DetectResult {
  const { publishing, zeroSeconds } = task;
  const result = shiftedResult(cut, -toFlicks(zeroSeconds));
  const chapters = listChapters(task, cut.cutList);
  const cutList = publishedList(result.cutList, publishing);
  const outputSeconds = isRetimed(publishing)
    ? toSeconds(TimeMap.fromCutList(cutList).outputFlicks + toFlicks(cutList.outro ?? 0))
    : cut.outputSeconds;
  return { ...result, cutList, outputSeconds, ...(chapters.length > 0 && { chapters }) };
}

/** What could be read of one damaged recording is kept. Of several, nothing is written unless all are whole. */
async function resultOf(job: Job, task: Task, outcome: Outcome, outputs: Outputs): Promise<DetectResult> {
  const { damage } = outcome;
  const { name } = task.source;
  const result = { ...published(task, outcome.result), ...task.placed };
  if (!damage) return result;
  if (job.arrangement === 'alone')
    throw new DamagedInputError(name, damage, result, await outputs.commit(result, true));
  throw new HushcutError('INPUT_DAMAGED', `${name} ${damage}, so nothing was written.\nGet a whole copy of it.`);
}

function warnOfSpans({ options }: Job, tasks: readonly Task[], results: readonly DetectResult[]): void {
  const { source, zeroSeconds, edits } = tasks[0] as Task;
  const endSeconds = Math.max(...results.map(({ inputSeconds }) => inputSeconds)) - zeroSeconds;
  warnOfSpansPastEnd(edits, tasks.length > 1 ? 'the files' : source.name, endSeconds, options);
}

/** What a preview would otherwise have to read the whole recording for. It is plain data. */
export type PreviewBasis = Pick<Job, 'clocks'> & Pick<Measured, 'loudness' | 'hasSpeech'>;

/** Place and measure, for any settings. A job with `clocks` gives a `basis` too. */
export async function measureJob(job: Job): Promise<Measurements & { readonly basis?: PreviewBasis }> {
  const task = { ...((await place(job, await openSources(job)))[0] as Task), edits: {} };
  const { video, listened } = task.tracks;
  task.progress.passes = measuringPasses(task);
  const levelKinds = ['levels', 'highPassedLevels'] as const;
  const { clocks } = job;
  const levelled = clocks && (async () => voicesOfSum(task.tracks));
  const { measurements, reader, ...heard } = await measurePass(task, { video, audio: listened, levelKinds, levelled });
  // Other settings would put the pauses elsewhere, so the whole picture is watched.
  const watched = await watchPass(task, measurements, [{ untilFlicks: Infinity, speed: 0 }]);
  const damage = await reader.source.findDamage();
  if (damage)
    task.onMessage?.({ level: 'warning', text: `${task.source.name} ${damage}. Only that much was measured.` });
  task.progress.finish(toSeconds(measurements.durationFlicks));
  const sound = watched.sound.map((track, at) => {
    const voice = task.gathering?.voices[at];
    return voice ? { ...track, input: voice.recording.source.name } : track;
  });
  const basis = clocks && { basis: { clocks, ...heard } };
  return { ...watched, sound, chapters: ownChapters(task), ...task.placed, ...(damage && { damage }), ...basis };
}

/** Place and transcribe. If a word comes before the first picture, the times count from the earliest sound. */
export async function transcribeJob(job: Job): Promise<Transcript> {
  const task = (await place(job, await openSources(job)))[0] as Task;
  task.progress.passes = ['transcribe'];
  const { transcript, reader } = await transcribePass([task], job.options.transcribe ?? {});
  const damage = await reader.source.findDamage();
  if (damage) task.onMessage?.({ level: 'warning', text: `${task.source.name} ${damage}. Only that much was heard.` });
  task.progress.finish(toSeconds(reader.source.endFlicks));
  const isEarly = (transcript.words[0]?.startSeconds ?? 0) < 0;
  return isEarly ? { ...shiftedWords(transcript, toFlicks(task.zeroSeconds)), isOwn: false } : transcript;
}

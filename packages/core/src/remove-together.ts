import type { Placement } from '@hushcut/decide/internal';
import type { Message } from '@hushcut/ffmpeg';
import { openSource, withinTimeout } from '@hushcut/ffmpeg/internal';
import { type Clock, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { chainClocks, steadyClock, timeOn } from '@hushcut/timeline/internal';
import { OutputFile } from './files/output-file.js';
import { warnOfSpansPastEnd } from './job/edit-warnings.js';
import { type Job, requireRereading } from './job/job.js';
import { checkRemoveCall, checkRemoveOptions } from './job/option-types.js';
import type { Progress } from './job/options.js';
import { damagedAmongSeveral, type RemoveResult } from './job/result.js';
import { checkTogetherFiles, type TogetherOptions } from './job/together.js';
import { type Found, findCuts, measuringPasses } from './measure/find-cuts.js';
import { correctionsOf, warnOfUncorrected } from './place/corrections.js';
import { findClocks, referenceOf } from './place/find-clocks.js';
import { openJob } from './place/open-job.js';
import { type Destination, openDestination } from './write/destination.js';
import { planOutput } from './write/output.js';

/** Where drift or a gap was corrected, the times are those of the corrected sound. */
export interface TogetherResult extends RemoveResult, Placement {}

/** Matroska plays AAC's priming, which would put the file 21 ms behind the others. FLAC has none. */
function withoutPriming(destination: Destination): Destination {
  const { container } = destination;
  return container.format === 'matroska'
    ? { ...destination, container: { ...container, audioEncoder: 'flac' } }
    : destination;
}

async function openAll({ files, align: _, ...options }: TogetherOptions, destinations: Destination[]): Promise<Job[]> {
  const inputs = files.map(({ input }) => input);
  for (const { input, output } of files) {
    destinations.push(
      withoutPriming(await openDestination({ overwrite: options.overwrite, input, output }, ...inputs)),
    );
  }
  const jobs: Job[] = [];
  for (const [index, input] of inputs.entries()) {
    const onProgress = (progress: Progress): void => options.onProgress?.({ ...progress, fileIndex: index });
    const onMessage = (message: Message): void => options.onMessage?.({ ...message, fileIndex: index });
    const job = await openJob({ ...options, input, onProgress, onMessage }, await openSource(input), true);
    requireRereading(job, 'files that are cut together are listened to');
    jobs.push(job);
  }
  return jobs;
}

/** The outputs begin when the last file did, which may leave out something that another had to keep. */
function warnOfLeads(jobs: readonly Job[], found: readonly Found[]): void {
  const last = jobs[found.findIndex(({ leadFlicks }) => leadFlicks === 0)];
  for (const [index, { leadFlicks, firstKeptFlicks }] of found.entries()) {
    const job = jobs[index] as Job;
    if (leadFlicks - firstKeptFlicks < toFlicks(0.1)) continue;
    const text = `left out the first ${toSeconds(leadFlicks).toFixed(1)} s of ${job.source.name}, sound and all: ${last?.source.name} had not begun.`;
    job.onMessage?.({ level: 'warning', text });
  }
}

/** A file with no sample or frame would not open. */
const INSTANT_SECONDS = 0.05;

/** A file that has ended before the first thing that is kept gets an instant, so that the others need not fail. */
function keepAnInstant(job: Job, found: Found): Found {
  const { cuts, measurements } = found;
  const [first] = cuts.segments;
  if (!first || first.startFlicks < measurements.durationFlicks) return found;
  const text = `nothing is kept of ${job.source.name}, which ends before the first sound. Its output is an instant long.`;
  job.onMessage?.({ level: 'warning', text });
  return { ...found, cuts: TimeMap.fromCutList({ version: 1, keep: [{ start: 0, end: INSTANT_SECONDS }] }) };
}

/** Finds when each began, on the first one's clock. A sound file gets a clock that keeps it in step with the picture. */
async function place(opened: readonly Job[], options: TogetherOptions): Promise<{ job: Job; placement: Placement }[]> {
  const reference = referenceOf(opened);
  const clocks = await findClocks(opened, options.files, options.align);
  const placed = opened.map((job, at) => {
    const clock = clocks[at] as Clock;
    const startSeconds = timeOn(clock, 0);
    if (job.tracks.video.length > 0) {
      warnOfUncorrected(job, reference, clock);
      // It is aligned where both have begun.
      const leadSeconds = Math.max(0, -startSeconds);
      return { job, startSeconds: timeOn(clock, leadSeconds) - leadSeconds, driftSeconds: 0, gaps: [] };
    }
    const isSteady = clock.rate === 1 && clock.stretches.length === 1;
    const corrected = isSteady ? job : { ...job, clock: chainClocks(clock, steadyClock(-startSeconds)) };
    return { job: corrected, startSeconds, ...correctionsOf(job, reference, clock) };
  });
  return placed.map(({ job, startSeconds, driftSeconds, gaps }) => ({
    job,
    placement: { offsetSeconds: startSeconds - (placed[0]?.startSeconds ?? 0), driftSeconds, gaps },
  }));
}

async function removeAll(options: TogetherOptions, destinations: Destination[]): Promise<TogetherResult[]> {
  const opened = await openAll(options, destinations);
  const aligns = options.align && options.files.slice(1).some(({ offsetSeconds }) => offsetSeconds === undefined);
  for (const job of opened)
    job.progress.passes = [...(aligns ? ['align' as const] : []), ...measuringPasses(job), 'write'];
  const placed = await place(opened, options);
  const jobs = placed.map(({ job }) => job);
  const outputs = jobs.map((job, at) => planOutput(job, destinations[at] as Destination, options, true));
  const offsets = placed.map(({ placement }) => placement.offsetSeconds);
  const found = await findCuts(
    outputs.map(({ survey }, at) => ({ job: jobs[at] as Job, survey, startFlicks: toFlicks(offsets[at] as number) })),
  );
  warnOfLeads(jobs, found);

  const results: TogetherResult[] = [];
  for (const [index, output] of outputs.entries()) {
    const job = jobs[index] as Job;
    const { source, progress } = job;
    const { result, damage } = await output.write(keepAnInstant(job, found[index] as Found));
    if (damage) throw damagedAmongSeveral(source.name, damage);
    progress.finish(result.inputSeconds);
    results.push({ ...result, ...(placed[index]?.placement as Placement) });
  }
  const endSeconds = Math.max(...results.map(({ offsetSeconds, inputSeconds }) => offsetSeconds + inputSeconds));
  warnOfSpansPastEnd(options, 'the files', endSeconds, options);
  await OutputFile.commitAll(destinations.flatMap(({ file }) => file ?? []));
  return results;
}

/**
 * Gives several recordings of one event the same cuts, and cuts only where all of them are silent. The outputs begin at
 * the same instant, and take their names only once all are whole. The results are in the files' order.
 */
export async function removeSilenceTogether(options: TogetherOptions): Promise<TogetherResult[]> {
  const { files, align: _, ...shared } = options ?? {};
  checkTogetherFiles(files);
  for (const { output } of files) checkRemoveOptions({ ...shared, output, onProgress: undefined });
  checkRemoveCall({ ...shared, input: files[0]?.input ?? '', output: files[0]?.output ?? '', onProgress: undefined });
  const destinations: Destination[] = [];
  try {
    return await withinTimeout(options, (timed) => removeAll(timed, destinations));
  } catch (error) {
    for (const destination of destinations) await destination.discard(error);
    throw error;
  }
}

import { HushcutError, type Message } from '@hushcut/ffmpeg';
import { openSource, withinTimeout } from '@hushcut/ffmpeg/internal';
import { TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { findOffsets } from './align/find-offsets.js';
import { OutputFile } from './files/output-file.js';
import { type Found, findCuts, measuringPasses } from './passes/find-cuts.js';
import { planOutput } from './passes/output.js';
import { warnOfSpansPastEnd } from './plan/edits.js';
import { checkRemoveCall, checkRemoveOptions } from './plan/option-types.js';
import type { Progress } from './plan/options.js';
import type { RemoveResult } from './plan/result.js';
import { checkTogetherFiles, type TogetherOptions } from './plan/together.js';
import { type Job, openJob, requireRereading } from './run/job.js';
import { type Destination, openDestination } from './write/destination.js';

export interface TogetherResult extends RemoveResult {
  /** How much later than the first file this one began, as given or as found. */
  readonly offsetSeconds: number;
}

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

async function removeAll(options: TogetherOptions, destinations: Destination[]): Promise<TogetherResult[]> {
  const jobs = await openAll(options, destinations);
  const outputs = jobs.map((job, at) => planOutput(job, destinations[at] as Destination, options, true));
  const given = options.files.map(
    ({ offsetSeconds }, at) => offsetSeconds ?? (options.align && at > 0 ? undefined : 0),
  );
  const aligning = given.includes(undefined) ? (['align'] as const) : [];
  for (const job of jobs) job.progress.passes = [...aligning, ...measuringPasses(job), 'write'];
  const starts = await findOffsets(jobs, given);
  const offsets = starts.map((seconds) => seconds - (starts[0] as number));
  const found = await findCuts(
    outputs.map(({ survey }, at) => ({ job: jobs[at] as Job, survey, startFlicks: toFlicks(offsets[at] as number) })),
  );
  warnOfLeads(jobs, found);

  const results: TogetherResult[] = [];
  for (const [index, output] of outputs.entries()) {
    const job = jobs[index] as Job;
    const { source, progress } = job;
    const { result, damage } = await output.write(keepAnInstant(job, found[index] as Found));
    if (damage) {
      throw new HushcutError(
        'INPUT_DAMAGED',
        `${source.name} ${damage}, so nothing was written.\nGet a whole copy of it.`,
      );
    }
    progress.finish(result.inputSeconds);
    results.push({ ...result, offsetSeconds: offsets[index] as number });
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

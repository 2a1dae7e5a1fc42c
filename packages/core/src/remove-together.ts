import { HushcutError } from '@hushcut/ffmpeg';
import { openSource, withinTimeout } from '@hushcut/ffmpeg/internal';
import { toFlicks } from '@hushcut/timeline';
import { findOffsets } from './align/find-offsets.js';
import { checkRemoveOptions } from './check-options.js';
import { type Job, openJob, requireRereading } from './job.js';
import { warnOfSpansPastEnd } from './plan/edits.js';
import { checkRemoveCall } from './plan/option-types.js';
import { checkTogetherFiles, type TogetherOptions } from './plan/together.js';
import type { Progress } from './progress-meter.js';
import type { RemoveResult } from './result.js';
import { findSharedCuts } from './shared-cuts.js';
import { type Destination, openDestination } from './write/destination.js';
import { writeCut } from './write-cut.js';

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
    const job = await openJob({ ...options, input, onProgress }, await openSource(input), true);
    requireRereading(job, 'files that are cut together are listened to');
    jobs.push({ ...job, hwaccel: options.hwaccel });
  }
  return jobs;
}

async function removeAll(options: TogetherOptions, destinations: Destination[]): Promise<TogetherResult[]> {
  const jobs = await openAll(options, destinations);
  const given = options.files.map(
    ({ offsetSeconds }, at) => offsetSeconds ?? (options.align && at > 0 ? undefined : 0),
  );
  const found = await findOffsets(jobs, given);
  const offsets = found.map((seconds) => seconds - (found[0] as number));
  const shared = await findSharedCuts(jobs.map((job, at) => ({ job, startFlicks: toFlicks(offsets[at] as number) })));

  const results: TogetherResult[] = [];
  for (const [index, { cuts, heard }] of shared.entries()) {
    const job = jobs[index] as Job;
    const { result, damage } = await writeCut(job, destinations[index] as Destination, options, cuts);
    if (damage) {
      throw new HushcutError(
        'INPUT_DAMAGED',
        `${job.source.name} ${damage}, so nothing was written.\nGet a whole copy of it.`,
      );
    }
    job.progress.finish(result.inputSeconds);
    const { cutList, cutCount, inputSeconds, outputSeconds } = result;
    results.push({
      ...result,
      ...heard,
      cutList,
      cutCount,
      inputSeconds,
      outputSeconds,
      offsetSeconds: offsets[index] as number,
    });
  }
  const endSeconds = Math.max(...results.map(({ offsetSeconds, inputSeconds }) => offsetSeconds + inputSeconds));
  warnOfSpansPastEnd(options, 'the files', endSeconds, options);
  for (const destination of destinations) await destination.commit(false);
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

import type { DetectResult, EditOptions, Measurements, PauseOptions, Placement } from '@hushcut/decide/internal';
import { sharingCores, withinTimeout } from '@hushcut/ffmpeg/internal';
import type { Transcript } from '@hushcut/words';
import { checkTogetherFiles, type Job, jobOf, type TogetherOptions, togetherJobOf } from './job/job.js';
import { checkCall, checkRemoveOptions } from './job/option-types.js';
import {
  DETECT_OPTIONS,
  type DetectOptions,
  REMOVE_OPTIONS,
  type RemoveOptions,
  type Transcribing,
} from './job/options.js';
import type { Publishing } from './job/publishing.js';
import type { RemoveResult } from './job/result.js';
import { measureJob, runJob, transcribeJob } from './runner.js';

/** The options of `detectSilence`, less those that `decide` takes. */
export interface MeasureOptions
  extends Omit<DetectOptions, keyof PauseOptions | keyof EditOptions | keyof Publishing | 'sidecars' | 'transcribe'> {}

type Reading =
  'input' | 'rawAudio' | 'audioTracks' | 'threads' | 'timeoutSeconds' | 'signal' | 'onMessage' | 'onProgress';
export interface TranscribeOptions extends Omit<Transcribing, 'mark'>, Pick<DetectOptions, Reading> {}

/** Where drift or a gap was corrected, the times are those of the corrected sound. */
export interface TogetherResult extends RemoveResult, Placement {}

const asJob: typeof withinTimeout = (options, job) => sharingCores(() => withinTimeout(options, job));

/** Removes the silence from a recording. */
export async function removeSilence(options: RemoveOptions): Promise<RemoveResult> {
  const checked = checkCall(options, REMOVE_OPTIONS);
  checkRemoveOptions(checked);
  const [result] = await asJob(checked, (timed) => runJob(jobOf(timed, [timed.output])));
  return result as RemoveResult;
}

/** Finds what `removeSilence` would cut. Only `motion` decodes any video. */
export async function detectSilence(options: DetectOptions): Promise<DetectResult> {
  const [result] = await asJob(checkCall(options, DETECT_OPTIONS), (timed) => runJob(jobOf(timed)));
  return result as DetectResult;
}

/** Reads a recording once, or twice with `motion`, for `decide` to try any settings on. */
export async function measure(options: MeasureOptions): Promise<Measurements> {
  return asJob(checkCall(options, DETECT_OPTIONS), (timed) => measureJob(jobOf(timed)));
}

/** The same, with what `previewSound` needs. */
export function measureForPreview(options: MeasureOptions): ReturnType<typeof measureJob> {
  return asJob(checkCall(options, DETECT_OPTIONS), (timed) => measureJob({ ...jobOf(timed), clocks: new Map() }));
}

/** Writes down what is said, on this machine. */
export async function transcribe(options: TranscribeOptions): Promise<Transcript> {
  const { model, language, onWord, ...reading } = options ?? {};
  const checked = checkCall({ ...reading, transcribe: { model, language, onWord } }, DETECT_OPTIONS);
  return asJob(checked, (timed) => transcribeJob(jobOf(timed)));
}

/**
 * Gives several recordings of one event the same cuts, and cuts only where all of them are silent. The outputs begin at
 * the same instant, and take their names only once all are whole. The results are in the files' order.
 */
export async function removeSilenceTogether(options: TogetherOptions): Promise<TogetherResult[]> {
  const { files, align, onProgress, ...shared } = options ?? {};
  checkTogetherFiles(files);
  for (const { output } of files) checkRemoveOptions({ ...shared, output });
  const first = { input: files[0]?.input ?? '', output: files[0]?.output ?? '' };
  const checked = checkCall<RemoveOptions>({ ...shared, ...first }, REMOVE_OPTIONS);
  const job = (timed: RemoveOptions): Job => togetherJobOf({ ...timed, files, align, onProgress });
  return (await asJob(checked, (timed) => runJob(job(timed)))) as TogetherResult[];
}

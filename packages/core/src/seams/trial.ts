import { pipeline } from 'node:stream/promises';
import { av1SequenceHeader } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { FfmpegError } from '@hushcut/ffmpeg';
import { hwaccelArgs, LOG_ARGS, locate, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, type VideoStream } from '@hushcut/nut';
import type { Job } from '../job.js';
import { Crew } from '../process-group.js';
import { seamArgs, seamRecipes, trialSeamArgs } from './args.js';

/** How one track's seams are made. */
export interface SeamPlan {
  readonly args: readonly string[];
  /** The header that they will have. */
  readonly stream: VideoStream;
}

interface FirstFrame {
  stream?: VideoStream;
  data?: Buffer;
}

async function firstFrame(job: Job, args: readonly string[]): Promise<FirstFrame> {
  const crew = new Crew(job);
  const found: FirstFrame = {};
  await crew.run(() => {
    const child = crew.start(args, { role: 'trying a seam', stdout: 'pipe' });
    return pipeline(child.stdout, new NutDemuxer(), async (items: AsyncIterable<NutItem>) => {
      for await (const item of items) {
        if (item.kind === 'header') found.stream = item.streams[0] as VideoStream;
        else found.data ??= item.data;
      }
    });
  });
  return found;
}

const MOST_TRIALS_KEPT = 16;
const trials = new Map<string, FirstFrame>();

/** A trial reads no input, so one serves all the like files of a batch. Failures may be passing, and are not kept. */
async function trySeam(job: Job, args: readonly string[]): Promise<FirstFrame> {
  const key = JSON.stringify([locate('ffmpeg').path, args]);
  const trial = trials.get(key) ?? (await firstFrame(job, args));
  if (trial.data) trials.set(key, trial);
  if (trials.size > MOST_TRIALS_KEPT) trials.clear();
  return trial;
}

/** The failure of a trial as words, unless something from outside ended it. */
function describe(error: unknown): string {
  if (!(error instanceof FfmpegError) || error.signal) throw error;
  return `seams fail: ${tidyLogLine(error.lastLines.at(-1) ?? '')}`;
}

/** Finds, by encoding a blank frame, a way to make seams that fit this stream. Otherwise says why there is none. */
export async function planSeams(job: Job, source: VideoStreamInfo): Promise<SeamPlan | string> {
  let required: Buffer | undefined;
  let reason = "an AV1 track has one sequence header, and no encoder here writes the source's";
  if (source.codec === 'av1') {
    if (job.source.stream) return 'AV1 seams must match a header that cannot be read ahead in a stream';
    const copy = ['-map', `0:${source.index}`, '-c', 'copy', '-frames:v', '1', '-f', 'nut', 'pipe:1'];
    const first = await firstFrame(job, [...LOG_ARGS, ...job.source.args, ...copy]).catch(describe);
    required = typeof first === 'string' ? undefined : first.data && av1SequenceHeader(first.data);
    if (!required) return reason;
  }
  for (const recipe of seamRecipes(source)) {
    const trial = await trySeam(job, trialSeamArgs(source, recipe, job.dialect)).catch(describe);
    if (typeof trial === 'string') {
      if (!required) reason = trial;
    } else if (trial.stream && trial.data && (!required || av1SequenceHeader(trial.data)?.equals(required))) {
      return { args: [...hwaccelArgs(job.hwaccel), ...seamArgs(source, recipe, job.dialect)], stream: trial.stream };
    }
  }
  return reason;
}

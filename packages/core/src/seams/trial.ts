import { pipeline } from 'node:stream/promises';
import { av1SequenceHeader } from '@hushcut/cut';
import { FfmpegError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import { hwaccelArgs, LOG_ARGS, locate, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, type VideoStream } from '@hushcut/nut';
import { needsSeams } from '../plan/packet-trust.js';
import type { Recording } from '../plan/recording.js';
import { ProcessGroup } from '../process-group.js';
import { seamArgs, seamRecipes, trialSeamArgs, whyNoSeams } from './args.js';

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

async function firstFrame(recording: Recording, args: readonly string[]): Promise<FirstFrame> {
  const processes = new ProcessGroup(recording);
  const found: FirstFrame = {};
  await processes.run(() => {
    const child = processes.start(args, { role: 'trying a seam', stdout: 'pipe' });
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
async function trySeam(recording: Recording, args: readonly string[]): Promise<FirstFrame> {
  const key = JSON.stringify([locate('ffmpeg').path, args]);
  const trial = trials.get(key) ?? (await firstFrame(recording, args));
  if (trial.data) trials.set(key, trial);
  if (trials.size > MOST_TRIALS_KEPT) trials.clear();
  return trial;
}

/** Why no seam can be made. */
interface Obstacle {
  readonly obstacle: string;
}

/** The failure of a trial, unless something from outside ended it. */
function describe(error: unknown): Obstacle {
  if (!(error instanceof FfmpegError) || error.signal) throw error;
  return { obstacle: `seams fail: ${tidyLogLine(error.lastLines.at(-1) ?? '')}` };
}

/** Finds, by encoding a blank frame, a way to make seams that fit this stream. */
async function planTrack(recording: Recording, source: VideoStreamInfo): Promise<SeamPlan | Obstacle> {
  const { dialect, hwaccel } = recording;
  let required: Buffer | undefined;
  let failure = { obstacle: "an AV1 track has one sequence header, and no encoder here writes the source's" };
  if (source.codec === 'av1') {
    if (recording.source.stream)
      return { obstacle: 'AV1 seams must match a header that cannot be read ahead in a stream' };
    const copy = ['-map', `0:${source.index}`, '-c', 'copy', '-frames:v', '1', '-f', 'nut', 'pipe:1'];
    const first = await firstFrame(recording, [...LOG_ARGS, ...recording.source.args, ...copy]).catch(describe);
    required = 'obstacle' in first ? undefined : first.data && av1SequenceHeader(first.data);
    if (!required) return failure;
  }
  for (const recipe of seamRecipes(source)) {
    const trial = await trySeam(recording, trialSeamArgs(source, recipe, dialect)).catch(describe);
    if ('obstacle' in trial) {
      if (!required) failure = trial;
    } else if (trial.stream && trial.data && (!required || av1SequenceHeader(trial.data)?.equals(required))) {
      return { args: [...hwaccelArgs(hwaccel), ...seamArgs(source, recipe, dialect)], stream: trial.stream };
    }
  }
  return failure;
}

/** How the seams of each track that needs them are made, or else why one track can have none. */
export async function planSeams(
  recording: Recording,
  video: readonly VideoStreamInfo[],
): Promise<{ readonly seams: readonly (SeamPlan | undefined)[] } | Obstacle> {
  const obstacle = video.map(whyNoSeams).find(Boolean);
  if (obstacle) return { obstacle };
  const seams: (SeamPlan | undefined)[] = [];
  for (const stream of video) {
    const seam = needsSeams(stream) ? await planTrack(recording, stream) : undefined;
    if (seam && 'obstacle' in seam) return seam;
    seams.push(seam);
  }
  return { seams };
}

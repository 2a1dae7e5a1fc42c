import { availableParallelism } from 'node:os';
import type { Duplex, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Splicer } from '@hushcut/cut';
import { FfmpegError, HushcutError } from '@hushcut/ffmpeg';
import { hasFailedToWrite, hwaccelArgs, isBrokenPipe, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { NutMuxer } from '@hushcut/nut';
import type { ProgressUpdate } from '@hushcut/progress';
import { toSeconds } from '@hushcut/timeline';
import type { Job } from '../job.js';
import { Crew } from '../process-group.js';
import type { Reading } from '../read/reader.js';
import { isDecodeError } from '../read/reader-log.js';
import { seamEncoder } from '../seams/encoder.js';
import type { SeamPlan } from '../seams/trial.js';
import { type WriterChoices, type WriterPlan, writerArgs } from './args.js';
import { chooseForWriter } from './choices.js';
import { Interleaver } from './interleaver.js';
import { addKeyedTags } from './keyed-tags.js';
import { needsConstantRate } from './video-encoder.js';

export interface RenderPlan extends WriterPlan {
  /** For messages. */
  readonly outputName: string;
  /** Where the output goes if there is no `path`. */
  readonly stream?: Writable;
  readonly transform?: () => Duplex;
  /** If video is copied, for each video track that needs them. */
  readonly seams: readonly (SeamPlan | undefined)[];
}

const MAX_SEAMS_AT_ONCE = 4;

function outputClosed(cause: unknown): HushcutError {
  return new HushcutError('OUTPUT_CLOSED', 'the output was closed before its end.', { cause });
}

function splicerFor(plan: RenderPlan, reading: Reading, crew: Crew, onLine: (line: string) => void): Splicer {
  return new Splicer({
    videoTracks: reading.videoTracks,
    encodeSeam: seamEncoder(plan.seams, crew, onLine),
    seamStreams: plan.seams.map((seam) => seam?.stream),
    // One more than the cores, as a seam spends part of its short life starting up and waiting.
    concurrency: Math.min(availableParallelism() + 1, MAX_SEAMS_AT_ONCE),
  });
}

/** Whether every frame that the cutter keeps should be one frame in the writer's count. */
function isFrameCountFixed(
  { video, copiesVideo, container, encoderArgs, transform }: RenderPlan,
  { encoderFor }: WriterChoices,
): boolean {
  if (transform || video.length !== 1 || copiesVideo || encoderArgs.videoFilter) return false;
  return !needsConstantRate({ ...container, videoEncoder: encoderFor(container.videoEncoder ?? '') }, encoderArgs);
}

/** The pass from the input to the finished output. */
export async function render(job: Job, plan: RenderPlan, reading: Reading): Promise<void> {
  const choices = await chooseForWriter(job, plan);
  const crew = new Crew(job);
  // Our own stdout is handed to the writer, so that raw frames do not pass through Node.
  const relay = plan.stream === process.stdout ? undefined : plan.stream;
  const onLine = (line: string): void => {
    if (isDecodeError(line)) reading.suspect(crew, tidyLogLine(line));
  };
  let written: ProgressUpdate | undefined;

  const pass = crew.run(async () => {
    const decoding = hwaccelArgs(plan.copiesVideo ? undefined : job.hwaccel);
    const writer = crew.start([...decoding, ...writerArgs(plan, job.dialect, choices)], {
      role: `writing ${plan.outputName}`,
      stdin: 'pipe',
      stdout: plan.stream && (relay ? 'pipe' : 'inherit'),
      inputs: plan.extras.inputs,
      hasFailed: hasFailedToWrite,
      onLine,
      onProgress: (update) => {
        written = update;
      },
    });
    if (relay) {
      // Heard before the pipeline hears it, and breaks the writer's pipe in turn.
      relay.once('error', (error) => crew.fail(isBrokenPipe(error) ? outputClosed(error) : error));
      relay.once('close', () => relay.writableEnded || crew.fail(outputClosed(undefined)));
    }
    const splicer = plan.copiesVideo ? [splicerFor(plan, reading, crew, onLine)] : [];
    const interleaver = plan.copiesVideo && plan.extras.hasSubtitles ? [new Interleaver()] : [];
    await Promise.all([
      reading.run(crew, [
        ...splicer,
        ...interleaver,
        ...(plan.transform ? [plan.transform()] : []),
        new NutMuxer(),
        writer.stdin,
      ]),
      relay && pipeline(writer.stdout, relay, { signal: crew.signal }),
    ]);
    const { exitCode } = await writer.ended;
    const lost = reading.cutter.encodedFrames - (written?.frame ?? Number.NaN);
    if (exitCode === 0 && isFrameCountFixed(plan, choices) && lost > 0)
      reading.suspect(crew, `${lost} frames did not decode`);
  });

  const map = reading.cutter.timeMap;
  // What the cutter has settled, less what is still on its way through the writer.
  const position = (): number => toSeconds(map.settledFlicks - map.outputFlicks) + (written?.outTimeSeconds ?? 0);
  await job.progress.watch(pass, position).catch((error: unknown) => {
    const lostItsReader =
      error instanceof FfmpegError &&
      (error.signal === 'SIGPIPE' || error.lastLines.some((line) => /Broken pipe|Connection reset/.test(line)));
    throw plan.stream && lostItsReader ? outputClosed(error) : error;
  });
  if (plan.path) await addKeyedTags(plan.path, plan.extras.keyedTags, plan.encoderArgs, job);
}

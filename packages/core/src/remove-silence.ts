import { CutError } from '@hushcut/cut';
import { HushcutError } from './error.js';
import { openSource } from './input/source.js';
import { type Job, openJob } from './job.js';
import type { RemoveOptions } from './options.js';
import { type Container, containerFor, RAW_NUT } from './output/containers.js';
import { OutputFile } from './output/output-file.js';
import { type RenderPlan, readingFor, render } from './pipeline/render.js';
import { trySeam } from './pipeline/seam-encoder.js';
import { parseEncoderArgs } from './plan/encoder-args.js';
import { chooseRoute } from './plan/route.js';
import { FfmpegError } from './process/ffmpeg-error.js';
import { detectResult, type RemoveResult } from './result.js';

/** Removes the silence from a recording, in one pass. */
export async function removeSilence(options: RemoveOptions): Promise<RemoveResult> {
  const { output, overwrite, reencode = false } = options;
  const encoderArgs = parseEncoderArgs(options.encoderArgs ?? []);
  const container: Container = typeof output === 'string' ? containerFor(output) : RAW_NUT;
  const source = await openSource(options.input, options.rawAudio);
  const file =
    typeof output === 'string' ? await OutputFile.reserve(output, { overwrite, inputs: [source.path] }) : undefined;
  const job: Job = await openJob(options, source);
  const video = container.videoEncoder ? job.tracks.video : [];
  const route = chooseRoute({ survey: job.survey, video, container, encoderArgs, reencode });
  const seamStreams =
    route.name === 'copy' ? await Promise.all(video.map((stream) => trySeam(stream, job.dialect, job))) : [];
  job.onMessage?.({ level: 'info', text: `${route.name} route: ${route.reason}` });
  const plan: RenderPlan = {
    route: route.name,
    video,
    cutAudio: job.tracks.audio,
    audio: job.tracks.audio,
    container,
    encoderArgs,
    seamStreams,
    outputName: file?.name ?? 'the output',
    path: file?.partialPath,
    stream: typeof output === 'string' ? undefined : output,
  };
  const reading = readingFor(job, plan);
  try {
    await render(job, plan, reading);
    await file?.commit();
  } catch (error) {
    if (error instanceof CutError && error.code === 'NOTHING_KEPT') {
      throw new HushcutError(
        'ALL_SILENT',
        `${source.name} is silent from start to end: nothing in it reaches ${job.settings.thresholdDb} dB.\nLower the threshold, or listen to another audio track.`,
      );
    }
    if (!file && error instanceof FfmpegError && /Broken pipe|Connection reset/.test(error.message)) {
      throw new HushcutError('OUTPUT_CLOSED', 'the output was closed before its end.', { cause: error });
    }
    throw error;
  } finally {
    await file?.discard();
  }
  const { timeMap, copiedFrames, encodedFrames } = reading.cutter;
  const result = detectResult(timeMap, reading.decider);
  job.progress.finish(result.inputSeconds);
  return { ...result, route: route.name, routeReason: route.reason, copiedFrames, encodedFrames };
}

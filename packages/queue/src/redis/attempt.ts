import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { FfmpegError, HushcutError, runFfmpeg } from '@hushcut/core';
import { removePartialOutputs } from '@hushcut/core/internal';
import { type CutFileOptions, cutFile, damagedPath, toFailure } from '../cut-file.js';
import type { FileResult } from '../types.js';
import { filesAmong, findWordFiles } from '../words.js';
import type { FileJob } from './job.js';
import { pathBelow, withPaths } from './root.js';

/** Demuxers that read only the file they are given. */
const FORMATS =
  'mov,matroska,avi,flv,mpegts,mpeg,asf,ogg,nut,mxf,dv,rm,wtv,wav,w64,aiff,caf,au,flac,mp3,aac,ac3,eac3,dts,wv,ape,amr';
const EXIT_CODE_AFTER_SIGNAL = 255;

/** Refuses a playlist or the like, whatever its name, before ffmpeg opens anything that it points to. */
async function checkSelfContained(path: string, signal?: AbortSignal): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats) throw new HushcutError('INPUT_NOT_FOUND', `${path} does not exist.\nCheck the worker's root.`);
  if (!stats.isFile()) throw new HushcutError('NOT_MEDIA', `${path} is not a plain file.\nName a recording.`);
  const args = ['-protocol_whitelist', 'file', '-format_whitelist', FORMATS, '-i', `file:${path}`];
  // With no output ffmpeg always fails. What matters is whether it got to judge the format.
  await runFfmpeg(args, { signal }).catch((error: unknown) => {
    if (!(error instanceof FfmpegError) || [undefined, EXIT_CODE_AFTER_SIGNAL].includes(error.exitCode)) throw error;
    if (!error.lastLines.some((line) => line.includes('not on whitelist'))) return;
    throw new HushcutError(
      'NOT_MEDIA',
      `${path} is a playlist, or in another format that workers do not open.\nConvert it to MP4 or Matroska first.`,
    );
  });
}

interface AttemptOptions extends Pick<CutFileOptions, 'signal' | 'onProgress'> {
  readonly root: string;
  readonly isRetry: boolean;
}

/** One try at a job. */
export async function attempt(job: FileJob, options: AttemptOptions): Promise<FileResult> {
  const { root, isRetry, signal, onProgress } = options;
  const file = { input: join(root, job.input), output: join(root, job.output) };
  try {
    for (const path of [file.input, file.output, damagedPath(file.output)]) await pathBelow(root, path);
    await removePartialOutputs(file.output);
    await checkSelfContained(file.input, signal);
    for (const path of job.words ? filesAmong(findWordFiles(file, job.words)) : []) await pathBelow(root, path);
    const cutting = await withPaths(job.cutting, async (below) => {
      const path = join(root, await pathBelow(root, join(root, below)));
      await checkSelfContained(path, signal);
      return path;
    });
    const result = await cutFile(file, { ...job, cutting, signal, onProgress });
    // A dead worker's ffmpeg may have opened its file late. After a failure, such a file may be a live attempt's.
    if (isRetry && result.status !== 'failed') await removePartialOutputs(file.output);
    return result;
  } catch (error) {
    return toFailure(file, error);
  }
}

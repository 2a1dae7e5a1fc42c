import { HushcutError } from '@hushcut/error';
import type { Source } from '../input/source.js';
import { missingIndex } from '../mp4/layout.js';
import { type FfmpegError, tidyLogLine } from '../process/ffmpeg-error.js';

/** Turns a failure of ffprobe into what it means for the input. */
export function explain(source: Source, error: FfmpegError): HushcutError {
  const log = error.lastLines.join('\n');
  const lastLine = tidyLogLine(error.lastLines.at(-1) ?? '').replace(/^.*: /, '');
  const fail = (code: HushcutError['code'], message: string): HushcutError =>
    new HushcutError(code, message, { cause: error });
  if (error.code !== 'FFMPEG_FAILED' || error.exitCode !== 1) return error;
  if (/not on whitelist/.test(log)) {
    return fail(
      'INPUT_UNREADABLE',
      `${source.name} refers to an address that hushcut does not follow from there.\nIf you trust that address, give it as the input.`,
    );
  }
  // A low score means that only its name made it an MP4.
  if (/moov atom not found/.test(log) && !/low score/.test(log)) return missingIndex(source.name, { cause: error });
  if (source.kind === 'url' && !/Invalid data/.test(lastLine)) {
    return fail('INPUT_UNREADABLE', `cannot open ${source.name}: ${lastLine}.\nCheck the address.`);
  }
  return fail(
    'NOT_MEDIA',
    `${source.name} is not audio or video that ffmpeg can read (${lastLine}).\nCheck that it plays.`,
  );
}

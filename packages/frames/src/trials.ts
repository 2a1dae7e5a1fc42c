import { FfmpegError, HushcutError } from '@hushcut/ffmpeg';
import type { VideoIndex } from '@hushcut/ffmpeg/internal';
import { countingArgs, filterTrialArgs, TRIAL_FRAMES } from './args/commands.js';
import { parseFrameReport } from './frame-report.js';
import type { Settings } from './options.js';
import type { Size } from './picture.js';
import type { Runner } from './runner.js';

export function unevenFilter(filter: string): HushcutError {
  return new HushcutError(
    'INVALID_OPTION',
    `the filter ${JSON.stringify(filter)} drops or adds frames, so they would lose their indices.\n` +
      'Choose frames with getBatch() or slice() instead.',
  );
}

/** Turns ffmpeg's failure into one of the option that is on trial. */
function blame(problem: string, step: string): (cause: unknown) => never {
  return (cause) => {
    if (!(cause instanceof FfmpegError)) throw cause;
    throw new HushcutError('INVALID_OPTION', `${problem}: ${cause.message}\n${step}`, { cause });
  };
}

/** The size of the upright, filtered picture. What a filter makes of it, only ffmpeg can tell. */
export async function editedSize(source: VideoIndex, { filter }: Settings, runner: Runner): Promise<Size> {
  const { width, height, rotationDegrees = 0 } = source.stream;
  if (!width || !height) {
    throw new HushcutError('NO_VIDEO', `the video of ${source.name} has no known size.\nCheck that it plays.`);
  }
  if (!filter) return rotationDegrees % 180 === 90 ? { width: height, height: width } : { width, height };
  const report = await runner
    .text(filterTrialArgs(source, filter))
    .catch(blame(`the filter ${JSON.stringify(filter)} does not work`, 'Try it with ffmpeg -vf.'));
  const { size, seconds } = parseFrameReport(report);
  if (seconds.length !== TRIAL_FRAMES) throw unevenFilter(filter);
  return size;
}

export async function tryHwaccel(source: VideoIndex, settings: Settings, runner: Runner): Promise<void> {
  if (!settings.hwaccel) return;
  await runner
    .text(countingArgs(source, settings, 1))
    .catch(
      blame(
        `hwaccel ${JSON.stringify(settings.hwaccel)} has no device here that decodes ${source.name}`,
        "Leave hwaccel out, or give 'auto'.",
      ),
    );
}

import { FfmpegError, HushcutError } from '@hushcut/ffmpeg';
import { indexVideo } from '@hushcut/ffmpeg/internal';
import { countingArgs, filterTrialArgs, TRIAL_FRAMES } from './args.js';
import { invalid, MAX_SIDE_PIXELS, settle, unevenFilter } from './options.js';
import { resized, type Size } from './picture.js';
import { FrameFinder } from './read/frame-finder.js';
import { type Opening, Runner } from './runner.js';
import { indexedTimeline } from './timeline.js';
import type { Video, VideoOptions } from './types.js';
import { videoOf } from './video.js';

/** Turns ffmpeg's failure into one of the option that is on trial. */
function blame(problem: string, step: string): (cause: unknown) => never {
  return (cause) => {
    if (!(cause instanceof FfmpegError)) throw cause;
    throw new HushcutError('INVALID_OPTION', `${problem}: ${cause.message}\n${step}`, { cause });
  };
}

/** The size of the upright, filtered picture. What a filter makes of it, only ffmpeg can tell. */
async function editedSize({ source, settings: { filter }, runner }: Opening): Promise<Size> {
  const { width, height, rotationDegrees = 0 } = source.stream;
  if (!width || !height) {
    throw new HushcutError('NO_VIDEO', `the video of ${source.name} has no known size.\nCheck that it plays.`);
  }
  if (!filter) return rotationDegrees % 180 === 90 ? { width: height, height: width } : { width, height };
  const { size, seconds } = await runner
    .listFrames(filterTrialArgs(source, filter))
    .catch(blame(`the filter ${JSON.stringify(filter)} does not work`, 'Try it with ffmpeg -vf.'));
  if (seconds.length !== TRIAL_FRAMES) throw unevenFilter(filter);
  return size;
}

/**
 * Opens the first video stream of a file or URL. Its packets are listed, not decoded, unless they cannot say which
 * frames there are: then it is decoded once, to count them.
 */
export async function openVideo(input: string, options: VideoOptions = {}): Promise<Video> {
  if (typeof input !== 'string') throw invalid('the input', typeof input, 'a path or a URL, as a string');
  const settings = settle(options);
  const source = await indexVideo(input, { signal: settings.signal });
  const opening = { source, settings, runner: new Runner(settings) };
  const size = resized(await editedSize(opening), settings.resize);
  if (settings.resize && Math.max(size.width, size.height) > MAX_SIDE_PIXELS) {
    const message = `frames of ${size.width}x${size.height} have a side of over ${MAX_SIDE_PIXELS} pixels.`;
    throw new HushcutError('LIMIT_EXCEEDED', `${message}\nResize to less.`);
  }
  if (settings.hwaccel) {
    const problem = `hwaccel ${JSON.stringify(settings.hwaccel)} has no device here that decodes ${source.name}`;
    await opening.runner.listFrames(countingArgs(opening, 1)).catch(blame(problem, "Leave it out, or give 'auto'."));
  }

  const indexed = indexedTimeline(source);
  const reading = { ...opening, size };
  const finder = new FrameFinder(reading, typeof indexed === 'string' ? { seconds: [] } : indexed);
  if (typeof indexed === 'string') {
    settings.onLog?.(`${source.name} is decoded from its start: ${indexed}`);
    await finder.count();
  }
  if (finder.length === 0) {
    throw new HushcutError('NO_VIDEO', `no frame of ${source.name} can be decoded.\nCheck that it plays.`);
  }
  return videoOf(reading, finder);
}

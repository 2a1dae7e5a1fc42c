import { HushcutError } from '@hushcut/ffmpeg';
import { indexVideo } from '@hushcut/ffmpeg/internal';
import { invalid, MAX_SIDE_PIXELS, settle } from './options.js';
import { resized } from './picture.js';
import { FrameFinder } from './read/frame-finder.js';
import { Runner } from './runner.js';
import { decodedTimeline, indexedTimeline } from './timeline.js';
import { editedSize, tryHwaccel } from './trials.js';
import type { Video, VideoOptions } from './types.js';
import { OpenVideo } from './video.js';

/**
 * Opens the first video stream of a file or URL. Its packets are listed, not decoded, unless they cannot say which
 * frames there are: then it is decoded once, to count them.
 */
export async function openVideo(input: string, options: VideoOptions = {}): Promise<Video> {
  if (typeof input !== 'string') throw invalid('the input', typeof input, 'a path or a URL, as a string');
  const settings = settle(options);
  const source = await indexVideo(input, { signal: settings.signal });
  const runner = new Runner(settings);
  const size = resized(await editedSize(source, settings, runner), settings.resize);
  if (settings.resize && Math.max(size.width, size.height) > MAX_SIDE_PIXELS) {
    const message = `frames of ${size.width}x${size.height} have a side of over ${MAX_SIDE_PIXELS} pixels.`;
    throw new HushcutError('LIMIT_EXCEEDED', `${message}\nResize to less.`);
  }
  await tryHwaccel(source, settings, runner);

  const indexed = indexedTimeline(source);
  const needsCounting = typeof indexed === 'string';
  if (needsCounting) settings.onLog?.(`${source.name} is decoded from its start: ${indexed}`);
  const timeline = needsCounting ? await decodedTimeline(source, settings, runner) : indexed;
  if (timeline.seconds.length === 0) {
    throw new HushcutError('NO_VIDEO', `no frame of ${source.name} can be decoded.\nCheck that it plays.`);
  }
  const reading = { source, settings, runner, size };
  return new OpenVideo(reading, new FrameFinder(reading, timeline, needsCounting));
}

import type { SourceProbe } from '../probe/probe.js';
import type { VideoStreamInfo } from '../probe/types.js';
import { usualFrameRate } from './frame-rate.js';
import { tagValue } from './names.js';

/** Containers that give every packet a presentation time. */
const TIMED_CONTAINERS = /\b(mp4|matroska|mpegts|hls|flv|nut)\b/;

/** These count frames, which is as good where every frame stands alone. */
const COUNTING_CONTAINERS = /^(avi|mxf|dv)$/;

/** Codecs of video whose frames stand alone, and come through NUT whole. Of FFV1, only the packets tell. */
export const INTRA_CODECS: readonly string[] = `prores dnxhd cfhd aic hq_hqa hqx speedhq pixlet notchlc dvvideo mjpeg
  mjpegb jpeg2000 jpegls png tiff dpx ffv1 huffyuv ffvhuff utvideo magicyuv sheervideo hap dxv v210 v410 r210
  r10k`.split(/\s+/);

export function isInterlaced({ fieldOrder }: VideoStreamInfo): boolean {
  return fieldOrder !== undefined && fieldOrder !== 'progressive';
}

/** NUT loses the mark on frames that an edit list hides. Those at the start are known by their times; others are not. */
function hidesLaterFrames(stream: VideoStreamInfo, openingSeconds: readonly number[]): boolean {
  const { frameCount, averageFrameRate: rate, durationSeconds, startSeconds = 0, reorderDepth = 0 } = stream;
  if (!frameCount || !rate || !durationSeconds) return false;
  const frameSeconds = rate.den / rate.num;
  const [firstSeconds = 0] = openingSeconds;
  // The average rate is that of the decode times, which start early by the length of the first frames shown.
  const delaySeconds = (openingSeconds.toSorted((a, b) => a - b)[reorderDepth] ?? firstSeconds) - firstSeconds;
  const usual = usualFrameRate(stream);
  const stillSeconds = Math.max(0, delaySeconds - (reorderDepth * usual.den) / usual.num);
  const shownSeconds = frameCount * frameSeconds - stillSeconds - Math.max(0, startSeconds - firstSeconds);
  return shownSeconds - durationSeconds > 0.9 * frameSeconds;
}

/** Why the container, or how the stream opens, gives reason to doubt that each packet stands for one frame. */
export function packetDoubt(
  stream: VideoStreamInfo,
  probe: Pick<SourceProbe, 'format' | 'openingPackets'>,
): string | undefined {
  const { codec, timeBase = { num: 1, den: 1 } } = stream;
  const container = probe.format.name;
  const [first, ...rest] = probe.openingPackets.filter(({ streamIndex }) => streamIndex === stream.index);
  const isCounted = first && !needsSeams(stream) && COUNTING_CONTAINERS.test(container);
  if (!isCounted && !TIMED_CONTAINERS.test(container)) return `${container} does not time every packet`;
  if (codec === 'ffv1' && !rest[0]?.keyframe) return 'its frames depend on each other';
  if (codec === 'h264' && container === 'mpegts' && isInterlaced(stream)) return 'a packet may hold only one field';
  if (codec === 'hevc' && isInterlaced(stream)) return 'a packet may hold only one field';

  if (!first) return undefined;
  if (first.pts === undefined || rest.some(({ pts }) => pts === undefined)) return 'some packets have no timestamp';
  if (!first.keyframe) return 'the video does not start with a keyframe';
  const firstPts = first.pts;
  const firstSeconds = (firstPts * timeBase.num) / timeBase.den;
  const isHidden = firstSeconds <= (stream.startSeconds ?? 0) && container.includes('mp4');
  if (!isHidden && rest.some(({ pts = 0 }) => pts < firstPts)) return 'the video starts inside an open group';
  const openingSeconds = [first, ...rest].map(({ pts = 0 }) => (pts * timeBase.num) / timeBase.den);
  if (container.includes('mp4') && hidesLaterFrames(stream, openingSeconds)) return 'an edit list hides some frames';
  return undefined;
}

/** Chromium marks every recording of a canvas as transparent, so the mark alone says little. */
export function isTransparent({ index, tags }: VideoStreamInfo, { openingPackets }: SourceProbe): boolean {
  const isMarked = tagValue(tags, 'alpha_mode') !== undefined;
  return isMarked && openingPackets.some(({ streamIndex, hasAddition }) => streamIndex === index && hasAddition);
}

/** VP8 gives a frame that is never shown a packet of its own, at which copying must start over. Browsers write none. */
export function mayHideFrames({ codec }: VideoStreamInfo, { format }: SourceProbe): boolean {
  return codec === 'vp8' && !/^(Chrome|QTmuxingAppLibWebM)/.test(tagValue(format.tags, 'encoder') ?? '');
}

/** Where every frame stands alone, a cut can fall anywhere. */
export function needsSeams({ codec = '' }: VideoStreamInfo): boolean {
  return !INTRA_CODECS.includes(codec);
}

import { getDuration, HushcutError, type MediaInfo, type StreamInfo, type VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  firstPacket,
  type JobContext,
  nameStream,
  probeSource,
  readAt,
  readPackets,
  type Source,
  tagValue,
  timecodeOf,
  usualFrameRate,
  videoStreams,
  withFile,
} from '@hushcut/ffmpeg/internal';
import type { ExportMedia, ExportVideo, ListedRecording, TimeSpan } from '@hushcut/timeline';

/** Times that have been through Matroska are rounded to the millisecond. */
const JITTER_SECONDS = 0.0011;
/** By ffprobe's field order. Muxers write `tb` for video whose top field comes first. */
const FIRST_FIELDS: Readonly<Record<string, 'top' | 'bottom'>> = { tt: 'top', tb: 'top', bb: 'bottom', bt: 'bottom' };

export type FileOnDisk = Source & { readonly path: string };
type Grid = { isVariableRate: boolean; durationSeconds: number };

/** Whether frames, in any order, fill an even grid, and how long it is. No header tells: Matroska states one rate. */
function fitGrid(times: readonly number[], count: number, stream: VideoStreamInfo): Grid {
  const { num, den } = usualFrameRate(stream);
  const frameSeconds = den / num;
  const tickSeconds = stream.timeBase ? stream.timeBase.num / stream.timeBase.den : 0;
  const toleranceSeconds = Math.max(JITTER_SECONDS, Math.min(tickSeconds, frameSeconds / 4));
  const sorted = Float64Array.from(times).sort();
  const places = sorted.map((seconds) => (seconds - (sorted[0] as number)) / frameSeconds);
  const isOffGrid = places.some((place) => Math.abs(place - Math.round(place)) * frameSeconds > toleranceSeconds);
  const gridCount = times.length < count ? count : Math.round(places.at(-1) ?? -1) + 1;
  return { isVariableRate: isOffGrid || gridCount !== count, durationSeconds: gridCount * frameSeconds };
}

/** Reads the time of every packet, and decodes none. */
async function readTimes(
  source: Source,
  { streams, format }: MediaInfo,
  stream: VideoStreamInfo,
  context: JobContext,
): Promise<Grid & { soundSpan?: TimeSpan }> {
  const frameTimes: number[] = [];
  let frameCount = 0;
  const sound = { start: Infinity, end: -Infinity };
  const entries = ['-show_entries', 'packet=stream_index,pts_time,duration_time,flags'];
  await readPackets(source, entries, context, (packet) => {
    // D marks a packet that an edit list hides.
    if (packet.text('flags')?.includes('D')) return;
    const index = packet.number('stream_index') ?? -1;
    const seconds = packet.number('pts_time');
    if (index === stream.index) frameCount++;
    if (seconds === undefined) return;
    if (index === stream.index) frameTimes.push(seconds);
    if (streams[index]?.type !== 'audio') return;
    const ownSeconds = seconds - (format.startSeconds ?? 0);
    sound.start = Math.min(sound.start, Math.max(0, ownSeconds));
    sound.end = Math.max(sound.end, ownSeconds + (packet.number('duration_time') ?? 0));
  });
  return { ...fitGrid(frameTimes, frameCount, stream), soundSpan: sound.end > sound.start ? sound : undefined };
}

const startOf = (stream: StreamInfo | undefined, { format }: MediaInfo): number =>
  Math.max(0, (stream?.startSeconds ?? 0) - (format.startSeconds ?? 0));

function describePicture(stream: VideoStreamInfo, info: MediaInfo): ExportVideo {
  const { width = 0, height = 0, sampleAspect, rotationDegrees = 0 } = stream;
  const turned = {
    width: height,
    height: width,
    sampleAspect: sampleAspect && { num: sampleAspect.den, den: sampleAspect.num },
  };
  return {
    ...(rotationDegrees % 180 === 90 ? turned : { width, height, sampleAspect }),
    frameRate: usualFrameRate(stream),
    startSeconds: startOf(stream, info),
    firstField: FIRST_FIELDS[stream.fieldOrder ?? ''],
    streamIndex: stream.index,
  };
}

/** The one sample of a `tmcd` track is the number of the first frame. */
async function readFirstFrameNumber(source: FileOnDisk, track: StreamInfo, context: JobContext): Promise<number> {
  const position = (await firstPacket(source, track.index, context))?.number('pos');
  const sample =
    position === undefined ? undefined : await withFile(source.path, 'r', (file) => readAt(file, position, 4));
  return sample?.length === 4 ? Math.max(0, sample.readInt32BE()) : 0;
}

/** What an editor's timeline must say of a file. */
export async function describeMedia(source: FileOnDisk, context: JobContext): Promise<ExportMedia> {
  const { path, name } = source;
  const info = await probeSource(source, context);
  const [stream, ...otherPictures] = videoStreams(info);
  const audio = info.streams.flatMap((track) =>
    track.type === 'audio' && track.channels && track.sampleRate
      ? [{ channels: track.channels, sampleRate: track.sampleRate, streamIndex: track.index }]
      : [],
  );
  if (info.format.name === 'tty' || (!stream && audio.length === 0)) {
    throw new HushcutError('NOT_MEDIA', `${name} is not audio or video that ffmpeg can read.\nCheck that it plays.`);
  }
  for (const other of otherPictures) {
    const text = `${nameStream('the video', other)} is left out: a timeline uses only the first video track.`;
    context.onMessage?.({ level: 'warning', text });
  }
  const timecodeTrack = info.streams.find(({ codecTag }) => codecTag === 'tmcd');
  const timecode = timecodeOf([timecodeTrack ?? [], info.streams, info.format].flat());
  const lacksTimecodeTrack = !timecodeTrack && info.format.name.split(',').includes('mov');
  const described = { path, timecode, lacksTimecodeTrack, audio };
  if (stream) {
    const { isVariableRate, durationSeconds, soundSpan } = await readTimes(source, info, stream, context);
    const video = { ...describePicture(stream, info), isVariableRate };
    // ffprobe gives no timecode for a track that is marked drop-frame at 24 or 25 fps, as Final Cut Camera's is.
    const frame = timecodeTrack && !timecode ? await readFirstFrameNumber(source, timecodeTrack, context) : 0;
    const timeReferenceSeconds = (frame * video.frameRate.den) / video.frameRate.num;
    return { ...described, durationSeconds, soundSpan, timeReferenceSeconds, video };
  }
  const referenceSamples = Number(tagValue(info.format.tags, 'time_reference'));
  const timeReferenceSeconds = audio[0] && referenceSamples > 0 ? referenceSamples / audio[0].sampleRate : undefined;
  const durationSeconds = await getDuration(path, { ...context, measure: true });
  return { ...described, durationSeconds, timeReferenceSeconds };
}

/** What the reader of a cut list needs to know of its recording. */
export function listedRecording(info: MediaInfo): ListedRecording {
  const { format, streams } = info;
  const [video] = videoStreams(info);
  return {
    durationSeconds: format.durationSeconds,
    frameRate: video && usualFrameRate(video),
    timecode: timecodeOf([...streams, format]),
    startSeconds: startOf(video, info),
  };
}

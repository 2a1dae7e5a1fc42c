import type { MediaInfo, StreamInfo } from '@hushcut/core';
import { formatClock } from '@hushcut/progress/internal';
import { formatDuration } from './figures.js';
import { printable } from './printable.js';

type Detail = string | false | 0 | undefined;

const joined = (details: readonly Detail[]): string => details.filter(Boolean).join(', ');
const formatBitRate = (bitRate: number | undefined): Detail => bitRate && `${Math.round(bitRate / 1000)} kbit/s`;
const formatSize = (bytes: number): string =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

function describeShape(stream: StreamInfo): Detail[] {
  if (stream.type === 'video') {
    const { width, height, frameRate, pixelFormat, disposition } = stream;
    const rate = frameRate && `${Number((frameRate.num / frameRate.den).toFixed(3))} fps`;
    return [width && `${width}x${height}`, disposition.attachedPic ? 'cover picture' : rate, pixelFormat];
  }
  if (stream.type === 'audio') {
    const { sampleRate, channels, channelLayout } = stream;
    return [sampleRate && `${sampleRate} Hz`, channelLayout ?? (channels && `${channels} ch`)];
  }
  return [];
}

/** A line for each stream. An audio track's line gives the number that -a and --merge-audio know it by. */
export function formatStreamList({ streams }: MediaInfo): string {
  let audioTrack = 0;
  const lines = streams.map((stream) => {
    const { language, title } = stream.tags;
    const kind = stream.type === 'audio' ? `audio (-a ${audioTrack++})` : stream.type;
    const details = [stream.codec, ...describeShape(stream), language !== 'und' && language, title && `"${title}"`];
    return printable(`${String(stream.index).padEnd(2)} ${kind.padEnd(13)} ${joined(details)}`);
  });
  return lines.join('\n');
}

/** What the stream list leaves out. */
function detailsOf(stream: StreamInfo): Detail[] {
  const flags = Object.keys(stream.disposition).filter((name) => stream.disposition[name]);
  const common = [stream.profile, formatBitRate(stream.bitRate), ...flags];
  if (stream.type === 'attachment') return [stream.fileName, stream.mimeType];
  if (stream.type !== 'video') return common;
  const { displayAspect, frameCount, fieldOrder, rotationDegrees, colorSpace, colorTransfer, colorPrimaries } = stream;
  const colours = [colorSpace, colorPrimaries, colorTransfer];
  return [
    displayAspect && `${displayAspect.num}:${displayAspect.den}`,
    frameCount && `${frameCount} frames`,
    fieldOrder && fieldOrder !== 'progressive' && `interlaced (${fieldOrder})`,
    colours.some(Boolean) && colours.map((name) => name ?? 'unknown').join('/'),
    stream.mirrored && 'mirrored',
    rotationDegrees && `turned ${rotationDegrees}° clockwise`,
    stream.hasClosedCaptions && 'closed captions',
    ...common,
  ];
}

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ['', `${title}:`, ...lines.map((line) => `  ${line}`)] : [];

/** A description for people: the container, then its streams, chapters and tags. */
export function formatMediaInfo(info: MediaInfo): string {
  const { name, longName, durationSeconds, sizeBytes, bitRate, tags } = info.format;
  const length = durationSeconds ? formatDuration(durationSeconds) : 'no stated duration';
  const headings = formatStreamList(info).split('\n');
  const streams = info.streams.flatMap((stream, index) => {
    const details = joined(detailsOf(stream));
    return [headings[index] ?? '', ...(details ? [`${' '.repeat(17)}${details}`] : [])];
  });
  const chapters = info.chapters.map((chapter) =>
    `${formatClock(chapter.startSeconds)} - ${formatClock(chapter.endSeconds)}  ${chapter.tags.title ?? ''}`.trimEnd(),
  );
  const tagLines = Object.entries(tags).map(([tag, value]) => `${tag}: ${value}`);
  return [
    joined([longName ?? name, length, sizeBytes && formatSize(sizeBytes), formatBitRate(bitRate)]),
    ...section('Streams', streams),
    ...section('Chapters', chapters),
    ...section('Tags', tagLines),
  ]
    .map(printable)
    .join('\n');
}

import type { MediaInfo } from '@hushcut/core';
import { printable } from './printable.js';

type Stream = MediaInfo['streams'][number];

function describeShape(stream: Stream): (string | false | 0 | undefined)[] {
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
    return printable(`${String(stream.index).padEnd(2)} ${kind.padEnd(13)} ${details.filter(Boolean).join(', ')}`);
  });
  return lines.join('\n');
}

import type { Source } from '../input/source.js';
import { firstPacket } from './packets.js';
import type { ProbeOptions } from './report.js';
import type { MediaInfo, StreamInfo } from './types.js';

/** By the header alone, which a later fragment may belie. So it is not believed of sound. */
function isStatedEmpty(stream: StreamInfo, { format, streams }: MediaInfo): boolean {
  if (stream.type !== 'video') return false;
  if (format.name.includes('mp4')) return streams.some(({ type, frameCount }) => type === 'audio' && frameCount);
  return /^[0:.]+$/.test(stream.tags.DURATION ?? '') || stream.tags.NUMBER_OF_FRAMES === '0';
}

/** The indexes of the video and audio tracks that hold nothing, in an input where others do. */
export async function findEmptyStreams(
  info: MediaInfo,
  openingPackets: readonly { readonly streamIndex: number }[],
  source: Source,
  options: ProbeOptions,
): Promise<number[]> {
  if (openingPackets.length === 0) return [];
  const unseen = info.streams.filter(
    (stream) =>
      (stream.type === 'video' ? stream.width : stream.type === 'audio' && stream.channels) &&
      !stream.frameCount &&
      !stream.disposition.attachedPic &&
      !openingPackets.some(({ streamIndex }) => streamIndex === stream.index),
  );
  const isSearchable = source.kind === 'file' && !source.stream;
  const empty: number[] = [];
  for (const stream of unseen) {
    // In doubt it has a packet: the reader judges damage.
    const found = isSearchable
      ? firstPacket(source, stream.index, options).catch(() => true)
      : !isStatedEmpty(stream, info);
    if (!(await found)) empty.push(stream.index);
    options.signal?.throwIfAborted();
  }
  return empty;
}

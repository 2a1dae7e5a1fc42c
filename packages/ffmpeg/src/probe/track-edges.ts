import type { Source } from '../input/source.js';
import type { Fields } from './fields.js';
import { readPackets } from './packets.js';
import type { SourceProbe } from './probe.js';
import type { ProbeOptions } from './report.js';
import type { StreamInfo } from './types.js';

/** A packet near either end of a track. Times are those that the file states. */
export interface EdgePacket {
  readonly seconds: number;
  readonly lengthSeconds: number;
  /** An edit list hides it. */
  readonly isHidden: boolean;
  /** How much sound a decoder is told to drop from here on, and from the packet's end. */
  readonly skipSamples: number;
  readonly paddingSamples: number;
}

/** How a track really begins and ends, which a header states only roughly. */
export interface TrackEdges {
  /** Both are in the order of the file, and may share packets. */
  readonly opening: EdgePacket[];
  readonly closing: EdgePacket[];
  /** Tracks with the same codec header have the same. */
  headerHash?: string;
}

/** More than the lead-in of a picture's reordering, or of an edit list's sound. */
const EDGE_PACKETS = 128;
const EDGE_SECONDS = 4;
/** After a seek in any other, ffprobe may only estimate the time. */
const EXACTLY_SEEKING = /\b(mp4|matroska|mpegts|flv|nut|ogg|wav|w64|aiff|caf|flac)\b/;
const ENTRIES = [
  'packet=stream_index,pts,dts,duration,flags',
  'packet_side_data=skip_samples,discard_padding',
  'stream=index,extradata_hash',
].join(':');

async function listEdges(
  source: Source,
  tracks: readonly StreamInfo[],
  intervalArgs: readonly string[],
  options: ProbeOptions,
): Promise<TrackEdges[]> {
  const edges = tracks.map((): TrackEdges => ({ opening: [], closing: [] }));
  const placeOf = (index: number | undefined): number => tracks.findIndex((track) => track.index === index);
  const onPacket = (fields: Fields): void => {
    const place = placeOf(fields.number('stream_index'));
    const ticks = fields.number('pts') ?? fields.number('dts');
    const timeBase = tracks[place]?.timeBase;
    if (!timeBase || ticks === undefined) return;
    const packet = {
      seconds: (ticks * timeBase.num) / timeBase.den,
      lengthSeconds: ((fields.positive('duration') ?? 0) * timeBase.num) / timeBase.den,
      isHidden: fields.text('flags')?.[1] === 'D',
      skipSamples: fields.positive('skip_samples') ?? 0,
      paddingSamples: fields.positive('discard_padding') ?? 0,
    };
    const { opening, closing } = edges[place] as TrackEdges;
    if (opening.length < EDGE_PACKETS) opening.push(packet);
    if (!packet.isHidden && closing.push(packet) > 2 * EDGE_PACKETS) closing.splice(0, EDGE_PACKETS);
  };
  const onStream = (fields: Fields): void => {
    const track = edges[placeOf(fields.number('index'))];
    if (track) track.headerHash ??= fields.text('extradata_hash');
  };
  const args = ['-show_entries', ENTRIES, '-show_data_hash', 'CRC32', ...intervalArgs];
  await readPackets(source, args, options, onPacket, onStream);
  return edges;
}

/** The edges of each of `tracks`. Where it can, it reads only the file's first and last seconds. */
export async function readTrackEdges(
  source: Source,
  { format, isDurationGuessed }: SourceProbe,
  tracks: readonly StreamInfo[],
  options: ProbeOptions,
): Promise<TrackEdges[]> {
  const { name, startSeconds = 0, durationSeconds = 0 } = format;
  if (source.stream || isDurationGuessed || durationSeconds < 5 * EDGE_SECONDS || !EXACTLY_SEEKING.test(name)) {
    return listEdges(source, tracks, [], options);
  }
  // These count their length from zero, wherever they start.
  const endSeconds = /matroska|nut|flv/.test(name) ? durationSeconds : startSeconds + durationSeconds;
  const seekSeconds = endSeconds - EDGE_SECONDS;
  const intervals = ['-read_intervals', `%+${EDGE_SECONDS},${seekSeconds.toFixed(3)}%`];
  const edges = await listEdges(source, tracks, intervals, options).catch(() => undefined);
  const isAtBothEnds = ({ opening, closing }: TrackEdges): boolean =>
    (opening[0]?.seconds ?? Infinity) < startSeconds + EDGE_SECONDS &&
    closing.some(({ seconds }) => seconds > seekSeconds);
  return edges?.every(isAtBothEnds) ? edges : listEdges(source, tracks, [], options);
}

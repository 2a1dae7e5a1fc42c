import type { MediaInput } from '../input/media-input.js';
import { openSource, type RawAudio, type Source } from '../input/source.js';
import { type FullInfo, withStored } from '../tags/read.js';
import { findEmptyStreams } from './empty-streams.js';
import { frameAnalysisArgs, withFieldOrder } from './first-frame.js';
import { parseMediaInfo } from './parse.js';
import { type ProbeOptions, readReport } from './report.js';
import type { MediaInfo, StreamInfo } from './types.js';

/** One of the first packets of the input. Times are in its stream's time base. */
interface OpeningPacket {
  readonly streamIndex: number;
  readonly pts?: number;
  readonly keyframe: boolean;
  /** Matroska stores more beside it, such as a picture's transparency. */
  readonly hasAddition: boolean;
}

/** A probe, with what is needed to judge how far the input can be trusted. */
export interface SourceProbe extends FullInfo {
  readonly openingPackets: readonly OpeningPacket[];
  /** The indexes of video and audio tracks that are declared, but hold no packet. */
  readonly emptyStreams: readonly number[];
  /** The container states no duration, and ffprobe worked one out from the size. */
  readonly isDurationGuessed: boolean;
  /** Of joined parts: why the packets of their video, or of their sound, cannot be taken as one stream. */
  readonly videoDoubt?: string;
  readonly audioDoubt?: string;
}

function describeRaw(raw: RawAudio): SourceProbe {
  const coding = { codec: 'pcm_s16le', sampleFormat: 's16', ...raw };
  const streams: StreamInfo[] = [{ type: 'audio', index: 0, ...coding, disposition: {}, tags: {} }];
  const info = { format: { name: 's16le', tags: {} }, streams, chapters: [], stored: [] };
  return { ...info, openingPackets: [], emptyStreams: [], isDurationGuessed: false };
}

export async function probeSource(source: Source, options: ProbeOptions): Promise<SourceProbe> {
  if (source.rawAudio) return describeRaw(source.rawAudio);
  // Whatever ffprobe takes from a stream has to be held for the real run, and waited for.
  const packetCount = source.kind === 'stream' ? 6 : 96;
  const entries = 'packet=stream_index,pts,flags:packet_side_data=side_data_type';
  const packetArgs = ['-show_entries', entries, '-read_intervals', `%+#${packetCount}`];
  const { report, isDurationGuessed } = await readReport(source, options, packetArgs);
  const openingPackets = report.list('packets').map((packet) => ({
    streamIndex: packet.number('stream_index') ?? -1,
    pts: packet.number('pts'),
    keyframe: packet.text('flags')?.startsWith('K') ?? false,
    hasAddition: packet.list('side_data_list').some((data) => data.text('side_data_type')?.includes('BlockAdditional')),
  }));
  const info = await withStored(parseMediaInfo(report), source);
  const streams: StreamInfo[] = [];
  for (const stream of info.streams) streams.push(await withFieldOrder(stream, source, options));
  const emptyStreams = await findEmptyStreams(info, openingPackets, source, options);
  return { ...info, streams, openingPackets, emptyStreams, isDurationGuessed };
}

/** Describes a file, a URL, a Buffer, or a stream (of which it reads the beginning). */
export async function probe(input: MediaInput, options: ProbeOptions = {}): Promise<MediaInfo> {
  const source = await openSource(input);
  const { report } = await readReport(source, options, await frameAnalysisArgs(source, options));
  return parseMediaInfo(report);
}

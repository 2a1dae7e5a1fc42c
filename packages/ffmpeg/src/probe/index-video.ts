import { HushcutError } from '@hushcut/error';
import { openUnlessPipe, type Source } from '../input/source.js';
import { usualFrameRate } from '../media/frame-rate.js';
import { packetDoubt } from '../media/packet-trust.js';
import { pictureTags, uprightFilters } from '../media/picture.js';
import { isCover, videoStreams } from '../media/streams.js';
import type { JobContext } from '../message.js';
import { streamOptions } from '../process/args.js';
import { loadDialect } from '../process/dialect.js';
import { tidyLogLine } from '../process/ffmpeg-error.js';
import { allEnded } from '../process/process-group.js';
import { parseMediaInfo } from './parse.js';
import { readReport } from './report.js';
import { runProbe } from './run.js';
import type { FormatInfo, Rational, VideoStreamInfo } from './types.js';

const LIVE_URL = /^(rtmps?|rtsp|srt|tcp|udp):\/\//i;
/** 46 hours at 30 frames a second. It also ends the listing of a source that never ends. */
const MAX_PACKETS = 5_000_000;
const PACKET_LINE = /^packet\|pts=([^|]*)\|size=(\d+)\|pos=([^|]*)\|flags=(\w*)/;

/** What the container says about one video packet. */
export interface IndexedPacket {
  /** In ticks of the stream's time base, as stored. */
  readonly pts: number | undefined;
  readonly sizeBytes: number;
  /** From the start of the input. Only in MP4 do the packet's own bytes begin there. */
  readonly offsetBytes: number | undefined;
  readonly keyframe: boolean;
  /** An edit list has it decoded, but not shown. */
  readonly isHidden: boolean;
}

/** A video stream's packets, and what it takes to decode them with `runFfmpeg`. */
export interface VideoIndex {
  /** For messages: the input, without any password. */
  readonly name: string;
  /** Absolute. Absent for a URL. */
  readonly path?: string;
  readonly format: FormatInfo;
  readonly stream: VideoStreamInfo;
  /** The constant rate, or the usual rate of a variable one. */
  readonly frameRate: Rational;
  /** In decode order. */
  readonly packets: readonly IndexedPacket[];
  /** Why a packet may not stand for one frame, if the container or damage gives a reason. */
  readonly doubt?: string;
  /** Input options that open it, ending in `-i` and the address. */
  readonly inputArgs: readonly string[];
  /** Input options that give a decoder the colour tags, for packets that have come through NUT. */
  readonly colorArgs: readonly string[];
  /** Output options that keep every frame at its own time, as the ffmpeg in use spells them. */
  readonly passthroughArgs: readonly string[];
  /** Filters that turn the picture as a player would. */
  readonly uprightFilters: readonly string[];
}

type Listing = Pick<VideoIndex, 'packets' | 'doubt'>;

const known = (text: string | undefined): number | undefined => (text === 'N/A' ? undefined : Number(text));

/** Lists the packets of a stream, decoding none. */
async function listPackets(source: Source, streamIndex: number, context: JobContext): Promise<Listing> {
  const packets: IndexedPacket[] = [];
  let doubt: string | undefined;
  const entries = 'packet=pts,size,pos,flags:packet_side_data=side_data_type';
  const args = ['-v', 'level+warning', '-of', 'compact', '-select_streams', `${streamIndex}`, '-show_entries', entries];
  const onLine = (line: string): void => {
    if (/\[error\]|corrupt/i.test(line)) doubt ??= tidyLogLine(line);
  };
  await runProbe(source, args, { ...context, role: `indexing ${source.name}`, onLine }, (line, stop) => {
    if (packets.length > 1 && line.includes('New Extradata')) doubt ??= "the codec's header changes on the way";
    const [, pts, size, offset, flags] = PACKET_LINE.exec(line) ?? [];
    if (flags === undefined) return;
    const count = packets.push({
      pts: known(pts),
      sizeBytes: Number(size),
      offsetBytes: known(offset),
      keyframe: flags.includes('K'),
      isHidden: flags.includes('D'),
    });
    if (count > MAX_PACKETS) stop();
  }).finally(() => {
    if (packets.length <= MAX_PACKETS) return;
    throw new HushcutError('LIMIT_EXCEEDED', `${source.name} has over ${MAX_PACKETS} frames.\nSplit it into parts.`);
  });
  return { packets, doubt };
}

async function openRereadable(input: string): Promise<Source> {
  const source = await openUnlessPipe(input);
  if (source && source.kind !== 'stream' && !LIVE_URL.test(input)) return source;
  throw new HushcutError('INPUT_NEEDS_SEEKING', `${source?.name ?? input} can be read only once.\nSave it to a file.`);
}

/** Reads a file or URL to its end, decoding nothing, to index its first video stream that is not a cover. */
export async function indexVideo(input: string, context: JobContext = {}): Promise<VideoIndex> {
  const source = await openRereadable(input);
  const [{ report }, dialect] = await allEnded([readReport(source, context), loadDialect(context)]);
  const info = parseMediaInfo(report);
  // A track of one picture is no video to cut, but it has a frame to give.
  const stream =
    videoStreams(info)[0] ?? info.streams.filter(isCover).find(({ disposition }) => !disposition.attachedPic);
  if (!stream) throw new HushcutError('NO_VIDEO', `${source.name} has no video.\nName a recording with a picture.`);
  const { packets, doubt } = await listPackets(source, stream.index, context);
  return {
    name: source.name,
    path: source.path,
    format: info.format,
    stream,
    frameRate: usualFrameRate(stream),
    packets,
    doubt: packetDoubt(stream, { format: info.format, openingPackets: [] }) ?? doubt,
    inputArgs: source.args,
    colorArgs: streamOptions('v', { ...pictureTags(stream).options, flags: undefined }),
    passthroughArgs: dialect.frameTiming('passthrough'),
    uprightFilters: uprightFilters(stream),
  };
}

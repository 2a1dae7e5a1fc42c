import { stat } from 'node:fs/promises';
import { HushcutError } from '@hushcut/error';
import { openSource, type Source } from '../input/source.js';
import { usualFrameRate } from '../media/frame-rate.js';
import { packetDoubt } from '../media/packet-trust.js';
import { pictureTags, uprightFilters } from '../media/picture.js';
import { isCover, videoStreams } from '../media/streams.js';
import { streamOptions } from '../process/args.js';
import { loadDialect } from '../process/dialect.js';
import { allEnded } from '../process/process-group.js';
import { type IndexedPacket, listVideoPackets } from './packet-list.js';
import { parseMediaInfo } from './parse.js';
import { readReport } from './report.js';
import type { FormatInfo, Rational, VideoStreamInfo } from './types.js';

const LIVE_URL = /^(rtmps?|rtsp|srt|tcp|udp):\/\//i;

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

async function openRereadable(input: string): Promise<Source> {
  // Opening a named pipe would wait for a writer.
  const isPipe = (await stat(input).catch(() => undefined))?.isFIFO();
  const source = isPipe ? undefined : await openSource(input);
  if (source && source.kind !== 'stream' && !LIVE_URL.test(input)) return source;
  throw new HushcutError('INPUT_NEEDS_SEEKING', `${source?.name ?? input} can be read only once.\nSave it to a file.`);
}

/** Reads a file or URL to its end, decoding nothing, to index its first video stream that is not a cover. */
export async function indexVideo(input: string, options: { readonly signal?: AbortSignal } = {}): Promise<VideoIndex> {
  const context = { signal: options.signal };
  const source = await openRereadable(input);
  const [{ report }, dialect] = await allEnded([readReport(source, context), loadDialect(context)]);
  const info = parseMediaInfo(report);
  // A track of one picture is no video to cut, but it has a frame to give.
  const stream =
    videoStreams(info)[0] ?? info.streams.filter(isCover).find(({ disposition }) => !disposition.attachedPic);
  if (!stream) throw new HushcutError('NO_VIDEO', `${source.name} has no video.\nName a recording with a picture.`);
  const { packets, doubt } = await listVideoPackets(source, stream.index, context);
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

import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { HushcutError } from '../error.js';
import { openSource, type RawAudio, type Source } from '../input/source.js';
import type { JobContext } from '../message.js';
import { startChild } from '../process/child.js';
import { type FfmpegError, tidyLogLine } from '../process/ffmpeg-error.js';
import { Fields } from './fields.js';
import { parseMediaInfo } from './parse.js';
import type { MediaInfo } from './types.js';

/** One of the first packets of the input. Times are in its stream's time base. */
export interface OpeningPacket {
  readonly streamIndex: number;
  readonly pts?: number;
  readonly keyframe: boolean;
}

/** A probe, with what is needed to judge how far the input can be trusted. */
export interface Survey extends MediaInfo {
  readonly openingPackets: readonly OpeningPacket[];
  /** The container states no duration, and ffprobe worked one out from the size. */
  readonly isDurationGuessed: boolean;
}

function explain(source: Source, error: FfmpegError): HushcutError {
  const log = error.lastLines.join('\n');
  const lastLine = tidyLogLine(error.lastLines.at(-1) ?? '').replace(/^.*: /, '');
  const fail = (code: HushcutError['code'], message: string): HushcutError =>
    new HushcutError(code, message, { cause: error });
  if (error.exitCode !== 1) return error;
  if (/not on whitelist/.test(log)) {
    return fail(
      'INPUT_UNREADABLE',
      `${source.name} refers to an address that hushcut does not follow from there.\nIf you trust that address, give it as the input.`,
    );
  }
  if (/moov atom not found/.test(log)) {
    return fail(
      'NOT_MEDIA',
      `${source.name} is an MP4 without its index, so none of it can be read.\nIt was cut short or is still being written; get the whole file.`,
    );
  }
  if (source.kind === 'url' && !/Invalid data/.test(lastLine)) {
    return fail('INPUT_UNREADABLE', `cannot open ${source.name}: ${lastLine}.\nCheck the address.`);
  }
  return fail(
    'NOT_MEDIA',
    `${source.name} is not audio or video that ffmpeg can read (${lastLine}).\nCheck that it plays.`,
  );
}

function describeRaw(raw: RawAudio): Survey {
  const stream = {
    type: 'audio',
    index: 0,
    codec: 'pcm_s16le',
    sampleFormat: 's16',
    ...raw,
    disposition: {},
    tags: {},
  } as const;
  return {
    format: { name: 's16le', tags: {} },
    streams: [stream],
    chapters: [],
    openingPackets: [],
    isDurationGuessed: false,
  };
}

export async function survey(source: Source, context: JobContext): Promise<Survey> {
  if (source.rawAudio) return describeRaw(source.rawAudio);
  // Whatever ffprobe takes from a stream has to be held for the real run, and waited for.
  const packetCount = source.kind === 'stream' ? 6 : 96;
  const args = [
    ...['-v', 'warning', '-of', 'json', '-show_format', '-show_streams', '-show_chapters'],
    ...['-show_entries', 'packet=stream_index,pts,flags', '-read_intervals', `%+#${packetCount}`, ...source.args],
  ];
  let isDurationGuessed = false;
  const child = startChild('ffprobe', args, {
    ...context,
    role: `reading ${source.name}`,
    stdin: source.stream && 'pipe',
    stdout: 'pipe',
    onLine: (line) => {
      isDurationGuessed ||= line.includes('Estimating duration from bitrate');
    },
  });
  const [json, outcome] = await Promise.all([
    text(child.stdout).catch(() => ''),
    child.ended,
    source.stream?.preview(child).catch(async (error: unknown) => {
      child.stop();
      await child.ended;
      throw error;
    }),
  ]);
  context.signal?.throwIfAborted();
  if (outcome.exitCode !== 0) throw explain(source, child.error(outcome));

  const report = new Fields(JSON.parse(json));
  const openingPackets = report.list('packets').map((packet) => ({
    streamIndex: packet.number('stream_index') ?? -1,
    pts: packet.number('pts'),
    keyframe: packet.text('flags')?.startsWith('K') ?? false,
  }));
  return { ...parseMediaInfo(report), openingPackets, isDurationGuessed };
}

/** Describes a file, a URL, or a stream (of which it reads the beginning). */
export async function probe(input: string | Readable, options: JobContext = {}): Promise<MediaInfo> {
  const { format, streams, chapters } = await survey(await openSource(input), options);
  return { format, streams, chapters };
}

import { HushcutError } from '@hushcut/error';
import type { MediaInput } from '../input/media-input.js';
import { openSource, type Source } from '../input/source.js';
import type { Fields } from './fields.js';
import { readPackets } from './packets.js';
import { parseMediaInfo } from './parse.js';
import { type ProbeOptions, readReport } from './report.js';
import type { StreamInfo } from './types.js';

/** How to find a duration. */
export interface DurationOptions extends ProbeOptions {
  /**
   * Read the input to its end if it states no duration, or if ffprobe only guesses one from the bit rate. The result is
   * the time from the earliest packet's start to the latest's end, an encoder's padding included.
   */
  readonly measure?: boolean;
}

function durationOf(section: Fields, name: string): number {
  const text = section.text('duration') ?? '0';
  if (Number.isFinite(Number(text)) && Number(text) >= 0) return Number(text);
  throw new HushcutError(
    'DURATION_UNREADABLE',
    `ffprobe gives the duration of ${name} as ${JSON.stringify(text.slice(0, 40))}, which is not a length in seconds.\n` +
      'Its header may be damaged; copy it into a new container with ffmpeg -c copy.',
  );
}

/** From the start of the earliest packet to the end of the latest. Not above zero if no packet has a time. */
async function measureSeconds(source: Source, streams: readonly StreamInfo[], options: ProbeOptions): Promise<number> {
  /** For each stream, where a packet with no timestamp falls. */
  const nextTicks: number[] = [];
  let [start, end] = [Infinity, -Infinity];
  await readPackets(source, ['-show_entries', 'packet=stream_index,pts,dts,duration'], options, (packet) => {
    const stream = streams.find(({ index }) => index === packet.number('stream_index'));
    // Covers and data can be on a clock of their own.
    if (!stream?.timeBase || stream.type === 'data' || stream.disposition.attachedPic) return;
    const { index, timeBase } = stream;
    const ticks = packet.number('pts') ?? packet.number('dts') ?? nextTicks[index] ?? 0;
    nextTicks[index] = ticks + (packet.positive('duration') ?? 0);
    start = Math.min(start, (ticks * timeBase.num) / timeBase.den);
    end = Math.max(end, (nextTicks[index] * timeBase.num) / timeBase.den);
  });
  return end - start;
}

/**
 * The length of a file, a URL, a Buffer or a stream, in seconds. Rejects with `FFMPEG_NOT_FOUND` if ffprobe is missing,
 * `NOT_MEDIA` or `FFMPEG_FAILED` if it fails, `NO_DURATION` if there is none, and `DURATION_UNREADABLE` if it is no length.
 */
export async function getDuration(input: MediaInput, options: DurationOptions = {}): Promise<number> {
  const { measure, ...probeOptions } = options;
  const source = await openSource(input);
  const { report, isDurationGuessed } = await readReport(source, probeOptions);
  const stated =
    durationOf(report.object('format'), source.name) ||
    Math.max(0, ...report.list('streams').map((stream) => durationOf(stream, source.name)));
  const needsMeasuring = measure && (stated === 0 || isDurationGuessed);
  const seconds = needsMeasuring ? await measureSeconds(source, parseMediaInfo(report).streams, probeOptions) : stated;
  if (seconds > 0) return seconds;
  throw new HushcutError(
    'NO_DURATION',
    measure
      ? `${source.name} states no duration, and has no timed packets to measure.\nCheck that it plays.`
      : `${source.name} states no duration.\nPass { measure: true } to read it to its end.`,
  );
}

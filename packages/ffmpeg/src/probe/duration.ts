import { HushcutError } from '@hushcut/error';
import type { MediaInput } from '../input/media-input.js';
import { openSource, type Source } from '../input/source.js';
import type { Fields } from './fields.js';
import { PacketSpan } from './packet-span.js';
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
  const text = section.text('duration');
  if (text === undefined) return 0;
  const seconds = section.number('duration');
  if (seconds !== undefined && seconds >= 0) return seconds;
  throw new HushcutError(
    'DURATION_UNREADABLE',
    `ffprobe gives the duration of ${name} as ${JSON.stringify(text.slice(0, 40))}, which is not a length in seconds.\n` +
      'Its header may be damaged; copy it into a new container with ffmpeg -c copy.',
  );
}

/** The container's, or else the longest stream's. Zero if none states one. */
function statedSeconds(report: Fields, name: string): number {
  return (
    durationOf(report.object('format'), name) ||
    report.list('streams').reduce((longest, stream) => Math.max(longest, durationOf(stream, name)), 0)
  );
}

/** Zero if no packet has a time. */
async function measureSeconds(source: Source, streams: readonly StreamInfo[], options: ProbeOptions): Promise<number> {
  const span = new PacketSpan(streams);
  await readPackets(source, ['-show_entries', 'packet=stream_index,pts,dts,duration'], options, (packet) => {
    const ticks = packet.number('pts') ?? packet.number('dts');
    span.add(packet.number('stream_index') ?? -1, ticks, packet.positive('duration'));
  });
  return span.seconds;
}

/**
 * The length of a file, a URL, a Buffer or a stream, in seconds. Rejects with `FFMPEG_NOT_FOUND` if ffprobe is missing,
 * `NOT_MEDIA` or `FFMPEG_FAILED` if it fails, `NO_DURATION` if there is none, and `DURATION_UNREADABLE` if it is no length.
 */
export async function getDuration(input: MediaInput, options: DurationOptions = {}): Promise<number> {
  const { measure, ...probeOptions } = options;
  const source = await openSource(input);
  const { report, isDurationGuessed } = await readReport(source, probeOptions);
  const stated = statedSeconds(report, source.name);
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

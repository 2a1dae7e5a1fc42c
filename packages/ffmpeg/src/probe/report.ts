import { HushcutError } from '@hushcut/error';
import type { Source } from '../input/source.js';
import type { JobContext } from '../message.js';
import { Fields } from './fields.js';
import { runProbe } from './run.js';

/** How to run ffprobe. */
export interface ProbeOptions extends JobContext {
  /** A run of ffprobe that takes longer is stopped, and the call rejects with the code `TIMEOUT`. */
  readonly timeoutSeconds?: number;
}

interface Report {
  readonly report: Fields;
  /** The container states no duration, and ffprobe worked one out from the size. */
  readonly isDurationGuessed: boolean;
}

function parseReport(json: string, source: Source): Fields {
  const advice = 'Check that HUSHCUT_FFPROBE, or else PATH, leads to a real ffprobe.';
  const fail = (fault: string, options?: ErrorOptions): HushcutError =>
    new HushcutError('PROBE_UNREADABLE', `ffprobe's report on ${source.name} ${fault}.\n${advice}`, options);
  let report: Fields;
  try {
    report = new Fields(JSON.parse(json));
  } catch (cause) {
    throw fail('is not JSON', { cause });
  }
  if (!report.object('format').text('format_name')) throw fail('names no format');
  if (!report.hasList('streams')) throw fail('has no list of streams');
  if (report.list('streams').some((one) => (one.integer('index') ?? -1) < 0)) throw fail('has a stream with no index');
  const times = report.list('chapters').flatMap((each) => [each.number('start_time'), each.number('end_time')]);
  if (times.includes(undefined)) throw fail('has a chapter with no times');
  return report;
}

/** ffprobe was given a header that states no size, so the length comes from the size of the sound. */
function withLengthOf(soundBytes: number | 'unknown', json: string, report: Fields): Report {
  const [sound] = report.list('streams');
  const bitRate = sound?.positive('bit_rate');
  const duration = bitRate && soundBytes !== 'unknown' ? `${(8 * soundBytes) / bitRate}` : undefined;
  const mended = JSON.parse(json, (key, value) => (/^(duration(_ts)?|nb_frames)$/.test(key) ? undefined : value));
  for (const section of [mended.format, ...mended.streams.slice(0, 1)]) section.duration = duration;
  return { report: new Fields(mended), isDurationGuessed: !sound?.text('codec_name')?.startsWith('pcm_') };
}

/** Runs ffprobe for the format, streams and chapters, and checks the shape of its answer. */
export async function readReport(
  source: Source,
  options: ProbeOptions,
  extraArgs: readonly string[] = [],
): Promise<Report> {
  const args = ['-v', 'warning', '-of', 'json', '-show_format', '-show_streams', '-show_chapters', ...extraArgs];
  let json = '';
  let isDurationGuessed = false;
  const onLine = (line: string): void => {
    isDurationGuessed ||= line.includes('Estimating duration from bitrate');
  };
  await runProbe(source, args, { ...options, role: `reading ${source.name}`, feed: 'preview', onLine }, (line) => {
    json += line;
  });
  const report = parseReport(json, source);
  const soundBytes = source.stream?.soundBytes;
  return soundBytes ? withLengthOf(soundBytes, json, report) : { report, isDurationGuessed };
}

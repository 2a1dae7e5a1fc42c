import { steadyClock } from '../clock.js';
import { type CutList, formatCutList } from '../cut-list.js';
import { writeEdl } from './edl.js';
import { writeFcp7 } from './fcp7.js';
import { writeFcpxml } from './fcpxml.js';
import { fileName } from './file-url.js';
import { EXPORT_FORMATS, type ExportFormat, type TimelineOptions } from './format.js';
import type { ExportMedia, PlacedMedia } from './media.js';
import { writeMlt } from './mlt.js';
import { writeOtio } from './otio.js';
import { nameRate, nominalRate, standardRate } from './rate.js';
import { buildSequence } from './sequence.js';
import type { Warn } from './source.js';
import { writeAudacityLabels, writeCsv } from './tables.js';

const TIMELINES = {
  edl: { write: writeEdl, inPoints: 'own' },
  fcp7: { write: writeFcp7, inPoints: 'timeline' },
  fcpxml: { write: writeFcpxml, inPoints: 'fine' },
  otio: { write: writeOtio, inPoints: 'fine' },
  mlt: { write: writeMlt, inPoints: 'timeline', startsAtPicture: true },
} as const;
const TABLES = { json: formatCutList, csv: writeCsv, audacity: writeAudacityLabels };
const READ_BY_RESOLVE: readonly ExportFormat[] = ['fcp7', 'fcpxml', 'otio'];

function withOrigin(media: ExportMedia, format: ExportFormat, { countFrom }: TimelineOptions, warn: Warn): ExportMedia {
  const fromZero = { ...media, timecode: undefined, timeReferenceSeconds: undefined };
  if (countFrom) return countFrom === 'zero' ? fromZero : media;
  if (format !== 'fcpxml' || !media.lacksTimecodeTrack || !/[1-9]/.test(media.timecode ?? '')) return media;
  warn(
    `Final Cut cannot see the timecode ${media.timecode} of ${fileName(media.path)}, so the timeline counts from ` +
      'zero. Resolve needs that timecode: for Resolve, export otio, or add --count-from timecode.',
  );
  return fromZero;
}

function warnOfSoundTracks({ audio, path }: ExportMedia, format: ExportFormat, warn: Warn): void {
  if (audio.length < 2 || !READ_BY_RESOLVE.includes(format)) return;
  warn(
    `${fileName(path)} has ${audio.length} sound tracks, and Resolve plays the first in place of the others. ` +
      "In Resolve, choose each track's source channels under Clip Attributes.",
  );
}

/** For formats that know only whole and NTSC rates. Counted at the rate that they state, the cuts keep their times. */
function atStandardRate(media: ExportMedia, format: ExportFormat, warn: Warn): ExportMedia {
  const { video } = media;
  if (!video || standardRate(video.frameRate)) return media;
  const frameRate = { num: nominalRate(video.frameRate), den: 1 };
  warn(`${format} cannot state ${nameRate(video.frameRate)}, so the timeline runs at ${nameRate(frameRate)}.`);
  return { ...media, video: { ...video, frameRate } };
}

/** Whether the format refers to the recording. */
export const isTimeline = (format: ExportFormat): format is keyof typeof TIMELINES => format in TIMELINES;

/** What is wrong with these choices, if anything, and the next step. */
export function exportRefusal(format: ExportFormat, options: TimelineOptions): string | undefined {
  const { countFrom, split, dissolveSeconds = 0 } = options;
  if (!(dissolveSeconds >= 0)) return `cannot dissolve for ${dissolveSeconds} seconds.\nGive a time such as 0.2.`;
  if (!EXPORT_FORMATS.includes(format)) {
    return `${JSON.stringify(format)} is not an export format.\nChoose from: ${EXPORT_FORMATS.join(', ')}.`;
  }
  if (![undefined, 'timecode', 'zero'].includes(countFrom)) {
    return `cannot count from ${JSON.stringify(countFrom)}.\nChoose timecode or zero.`;
  }
  if (!split || isTimeline(format)) return undefined;
  const timelines = Object.keys(TIMELINES).join(', ');
  return `${format} lists only what is kept, so it cannot be split into clips.\nChoose a timeline's format: ${timelines}.`;
}

/** As `exportCutList`, for any number of files. Ask `edlRefusal` first. */
export function exportFiles(
  list: CutList,
  format: ExportFormat,
  files: readonly PlacedMedia[],
  options: TimelineOptions,
): { text: string; warnings: string[] } {
  const refusal = exportRefusal(format, options);
  if (refusal) throw new RangeError(refusal);
  if (!isTimeline(format)) return { text: TABLES[format](list), warnings: [] };
  if (files.length === 0) {
    throw new TypeError(`The ${format} format refers to the recording. Pass a description of it as media.`);
  }
  const warnings = new Set<string>();
  const warn: Warn = (warning) => warnings.add(warning);
  if (list.intro || list.outro) warn('the timeline holds only the talk. Add the intro and outro in the editor.');
  const stated = files.map((file) => {
    warnOfSoundTracks(file.media, format, warn);
    const media = withOrigin(file.media, format, options, warn);
    return { ...file, media: format === 'edl' || format === 'fcp7' ? atStandardRate(media, format, warn) : media };
  });
  const { write, ...convention } = TIMELINES[format];
  const text = write(buildSequence(list, stated, convention, options, warn), warn);
  return { text, warnings: [...warnings] };
}

/**
 * The text of a cut list in another format, and a warning for whatever that format cannot hold or may get wrong.
 * Only `json`, `csv` and `audacity` need no `media`.
 */
export function exportCutList(
  list: CutList,
  format: ExportFormat,
  media?: ExportMedia,
  options: TimelineOptions = {},
): { text: string; warnings: string[] } {
  return exportFiles(list, format, media ? [{ media, clock: steadyClock(0) }] : [], options);
}

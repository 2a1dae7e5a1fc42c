import { steadyClock } from '../clock.js';
import { type CutList, formatCutList } from '../cut-list.js';
import { writeEdl } from './edl.js';
import { writeFcp7 } from './fcp7.js';
import { writeFcpxml } from './fcpxml.js';
import { fileName } from './file-url.js';
import { EXPORT_FORMATS, type ExportFormat } from './format.js';
import type { ExportMedia, Scene } from './media.js';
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
  mlt: { write: writeMlt, inPoints: 'timeline' },
} as const;
const READ_BY_RESOLVE: readonly ExportFormat[] = ['fcp7', 'fcpxml', 'otio'];

/** Choices for an editor's timeline. */
export interface TimelineOptions {
  /**
   * Whether in-points count from the recording's start timecode, or from zero. An editor finds the media only if it
   * counts the same way. Default: `timecode`, but in `fcpxml` only a timecode that Final Cut can see.
   */
  readonly countFrom?: 'timecode' | 'zero';
  /** Leave what would be cut in the timeline, as clips of its own that are marked as pauses. */
  readonly split?: boolean;
}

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

function write(
  list: CutList,
  format: ExportFormat,
  scenes: readonly Scene[],
  options: TimelineOptions,
  warn: Warn,
): string {
  if (!EXPORT_FORMATS.includes(format)) {
    throw new RangeError(
      `${JSON.stringify(format)} is not an export format. Choose from: ${EXPORT_FORMATS.join(', ')}.`,
    );
  }
  const isSplit = Boolean(options.split);
  if (isSplit && !(format in TIMELINES)) {
    throw new RangeError(
      `The ${format} format has no clips to split. Choose from: ${Object.keys(TIMELINES).join(', ')}.`,
    );
  }
  if (format === 'json') return formatCutList(list);
  if (format === 'csv') return writeCsv(list);
  if (format === 'audacity') return writeAudacityLabels(list);
  if (scenes.length === 0) {
    throw new TypeError(`The ${format} format refers to the recording. Pass a description of it as media.`);
  }
  const asStated = (media: ExportMedia): ExportMedia => {
    warnOfSoundTracks(media, format, warn);
    const counted = withOrigin(media, format, options, warn);
    return format === 'edl' || format === 'fcp7' ? atStandardRate(counted, format, warn) : counted;
  };
  const stated = scenes.map((scene) => ({
    ...scene,
    files: scene.files.map((file) => ({ ...file, media: asStated(file.media) })),
  }));
  const timeline = TIMELINES[format];
  return timeline.write(buildSequence(list, stated, { inPoints: timeline.inPoints, isSplit }, warn), warn);
}

/** As `exportCutList`, for any number of files. Ask `edlRefusal` first. */
export function exportScenes(
  list: CutList,
  format: ExportFormat,
  scenes: readonly Scene[],
  options: TimelineOptions,
): { text: string; warnings: string[] } {
  const warnings = new Set<string>();
  const text = write(list, format, scenes, options, (warning) => warnings.add(warning));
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
  return exportScenes(list, format, media ? [{ files: [{ media, clock: steadyClock(0) }] }] : [], options);
}

/** The cut list as JSON, CSV or Audacity labels, or as a timeline for a video editor. */
export type ExportFormat = 'json' | 'csv' | 'audacity' | 'edl' | 'fcp7' | 'fcpxml' | 'otio' | 'mlt';

/** Choices for an editor's timeline. */
export interface TimelineOptions {
  /**
   * Whether in-points count from the recording's start timecode, or from zero. An editor finds the media only if it
   * counts the same way. Default: `timecode`, but in `fcpxml` only a timecode that Final Cut can see.
   */
  readonly countFrom?: 'timecode' | 'zero';
  /** Leave what would be cut in the timeline, as clips of its own that are marked as pauses. */
  readonly split?: boolean;
  /** Give the picture a dissolve this long after each cut. No length changes. Default 0. */
  readonly dissolveSeconds?: number;
}

const EXTENSIONS: Readonly<Record<ExportFormat, string>> = {
  json: '.json',
  csv: '.csv',
  audacity: '.txt',
  edl: '.edl',
  fcp7: '.xml',
  fcpxml: '.fcpxml',
  otio: '.otio',
  mlt: '.mlt',
};

/** Every format that a cut list can be exported in. */
export const EXPORT_FORMATS = Object.keys(EXTENSIONS) as readonly ExportFormat[];

/** The format that a file's extension stands for, in any letter case. */
export function exportFormatFor(fileName: string): ExportFormat | undefined {
  return EXPORT_FORMATS.find((format) => fileName.toLowerCase().endsWith(EXTENSIONS[format]));
}

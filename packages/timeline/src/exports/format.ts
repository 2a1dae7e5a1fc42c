/** The cut list as JSON, CSV or Audacity labels, or as a timeline for a video editor. */
export type ExportFormat = 'json' | 'csv' | 'audacity' | 'edl' | 'fcp7' | 'fcpxml' | 'otio' | 'mlt';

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

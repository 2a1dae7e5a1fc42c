import type { Readable } from 'node:stream';
import { type PlacedFile, type PlacedPart, refuse } from '@hushcut/decide/internal';
import { type JobContext, openUnlessPipe, probeSource, usualFrameRate, videoStreams } from '@hushcut/ffmpeg/internal';
import { type CutList, EXPORT_FORMATS, type ExportFormat, type TimelineOptions } from '@hushcut/timeline';
import {
  edlRefusal,
  exportFiles,
  exportRefusal,
  isClock,
  isTimeline,
  type PlacedMedia,
  steadyClock,
} from '@hushcut/timeline/internal';
import { describeMedia, type FileOnDisk } from './files/describe-media.js';
import { isJoinedInput, isMixedInput, type JoinedInput, type MixedInput } from './job/several.js';

type Input = string | Readable | undefined;

/** What can be checked before the cuts are found. */
interface Choices extends JobContext, TimelineOptions {
  readonly format: ExportFormat;
}

/** What to export, and how. */
export interface ExportOptions extends Choices {
  readonly cutList: CutList;
  /** The recording. An editor's format needs it, as a file; `json`, `csv` and `audacity` ignore it. */
  readonly input?: string | Readable;
  /** In place of `input`: several recordings of one event, as a result gives them. Each gets its own tracks. */
  readonly files?: readonly PlacedFile[];
  /** In place of `input`: the parts of one recording, as a result gives them. They are laid end to end. */
  readonly parts?: readonly PlacedPart[];
  /** The path or name by which the export refers to `input`, or a function that gives each file's. Default: its absolute path. */
  readonly mediaPath?: string | ((path: string) => string);
}

/** A file of a timeline, before it is read. */
type NamedFile = Omit<PlacedMedia, 'media'> & { readonly input: Input };

function checkChoices(choices: Choices): void {
  choices.signal?.throwIfAborted();
  const refusal = exportRefusal(choices.format, choices);
  if (refusal) refuse(refusal);
}

async function openFile(input: Input, format: ExportFormat): Promise<FileOnDisk> {
  const source = typeof input === 'string' ? await openUnlessPipe(input) : undefined;
  if (source?.path) return { ...source, path: source.path };
  refuse(
    `the ${format} format refers to the recording by its path, so the input must be a file.\n` +
      `Save the recording first, or choose from: ${EXPORT_FORMATS.filter((name) => !isTimeline(name)).join(', ')}.`,
  );
}

/** Only an EDL of several files has their headers read. */
async function openFiles(
  files: readonly Omit<NamedFile, 'clock'>[],
  { format, signal }: Choices,
): Promise<FileOnDisk[]> {
  const opened = [];
  for (const { input, recording } of files) {
    const source = await openFile(input, format);
    const [video] = format === 'edl' && files.length > 1 ? videoStreams(await probeSource(source, { signal })) : [];
    opened.push({ source, name: source.name, rate: video && usualFrameRate(video), recording });
  }
  const refusal = format === 'edl' && edlRefusal(opened);
  if (refusal) refuse(`${refusal}.\nChoose fcp7, fcpxml, otio or mlt in place of edl.`);
  return opened.map(({ source }) => source);
}

/** Throws now what `exportCuts` would throw of this format and these inputs once the cuts are known. */
export async function checkExport(intended: Choices & { input?: Input | JoinedInput | MixedInput }): Promise<void> {
  const { format, input } = intended;
  checkChoices(intended);
  const recordings: readonly (Input | JoinedInput)[] = isMixedInput(input)
    ? input.mix.map((file) => file.input)
    : [input];
  const files = recordings.flatMap((each, recording) =>
    (isJoinedInput(each) ? each.join : [each]).map((part) => ({ input: part, recording })),
  );
  if (isTimeline(format)) await openFiles(files, intended);
}

function nameFiles({ input, files, parts, mediaPath }: ExportOptions): NamedFile[] {
  if (!files && !parts) return [{ input, clock: steadyClock(0) }];
  if (files && parts) refuse('a timeline has either files or parts.\nLeave one of them out.');
  if (typeof mediaPath === 'string' && mediaPath)
    refuse('mediaPath names one recording.\nFor several, give a function.');
  const named: NamedFile[] = [];
  if (Array.isArray(files)) named.push(...files.map((file) => ({ ...file, isMuted: !file?.isMixed })));
  if (Array.isArray(parts)) {
    named.push(...parts.map((part) => ({ ...part, clock: steadyClock(part?.startSeconds), recording: 0 })));
  }
  if (named.length > 0 && named.every(({ clock }) => isClock(clock))) return named;
  refuse(`${files ? 'files' : 'parts'} must say where each recording lies.\nPass them as detectSilence gives them.`);
}

async function readFiles(options: ExportOptions): Promise<PlacedMedia[]> {
  const { mediaPath, signal, onMessage } = options;
  const named = nameFiles(options);
  const sources = await openFiles(named, options);
  const files: PlacedMedia[] = [];
  for (const [at, { clock, isMuted, recording }] of named.entries()) {
    const media = await describeMedia(sources[at] as FileOnDisk, { signal, onMessage });
    const path = typeof mediaPath === 'function' ? mediaPath(media.path) : mediaPath || media.path;
    files.push({ clock, isMuted, recording, media: { ...media, path } });
  }
  return files;
}

/** The text of a cut list as a table, or as a timeline for an editor. Warnings go to `onMessage`. */
export async function exportCuts(options: ExportOptions): Promise<string> {
  const { cutList, format, onMessage } = options;
  checkChoices(options);
  const { text, warnings } = exportFiles(cutList, format, isTimeline(format) ? await readFiles(options) : [], options);
  for (const warning of warnings) onMessage?.({ level: 'warning', text: warning });
  return text;
}

import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { PlacedFile, PlacedPart } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import {
  type JobContext,
  openSource,
  probeSource,
  type Source,
  usualFrameRate,
  videoStreams,
} from '@hushcut/ffmpeg/internal';
import {
  type Clock,
  type CutList,
  EXPORT_FORMATS,
  type ExportFormat,
  OPEN_END_SECONDS,
  type TimelineOptions,
} from '@hushcut/timeline';
import {
  edlRefusal,
  exportScenes,
  extentOf,
  type PlacedMedia,
  type Scene,
  steadyClock,
} from '@hushcut/timeline/internal';
import { describeMedia } from './files/describe-media.js';
import type { JoinedInput, MixedInput } from './job/several.js';

const SELF_CONTAINED: readonly ExportFormat[] = ['json', 'csv', 'audacity'];

type Input = string | Readable | undefined;

/** What to export, and how. */
export interface ExportOptions extends JobContext, TimelineOptions {
  readonly cutList: CutList;
  readonly format: ExportFormat;
  /** The recording. An editor's format needs it, as a file; `json`, `csv` and `audacity` ignore it. */
  readonly input?: string | Readable;
  /** In place of `input`: several recordings of one event, as a result gives them. Each gets its own tracks. */
  readonly files?: readonly PlacedFile[];
  /** In place of `input`: the parts of one recording, as a result gives them. They are laid end to end. */
  readonly parts?: readonly PlacedPart[];
  /** The path or name by which the export refers to `input`. Default: its absolute path. */
  readonly mediaPath?: string;
}

/** An export whose cuts are yet to be found. */
interface IntendedExport extends JobContext, TimelineOptions {
  readonly format: ExportFormat;
  readonly input?: string | Readable | JoinedInput | MixedInput;
}

const invalid = (message: string): HushcutError => new HushcutError('INVALID_OPTION', message);

function checkChoices({ format, countFrom, split, signal }: Omit<IntendedExport, 'input'>): void {
  signal?.throwIfAborted();
  if (!EXPORT_FORMATS.includes(format)) {
    throw invalid(`${JSON.stringify(format)} is not an export format.\nChoose from: ${EXPORT_FORMATS.join(', ')}.`);
  }
  if (![undefined, 'timecode', 'zero'].includes(countFrom)) {
    throw invalid(`cannot count from ${JSON.stringify(countFrom)}.\nChoose timecode or zero.`);
  }
  if (split && SELF_CONTAINED.includes(format)) {
    const timelines = EXPORT_FORMATS.filter((name) => !SELF_CONTAINED.includes(name)).join(', ');
    throw invalid(
      `${format} lists only what is kept, so it cannot be split into clips.\nChoose a timeline's format: ${timelines}.`,
    );
  }
}

async function openFile(input: Input, format: ExportFormat): Promise<Source & { path: string }> {
  // Opening a named pipe would wait for its writer.
  const stats = typeof input === 'string' ? await stat(input).catch(() => undefined) : undefined;
  const isPipe = stats && !stats.isFile() && !stats.isDirectory();
  const source = typeof input === 'string' && !isPipe ? await openSource(input) : undefined;
  if (source?.path) return { ...source, path: source.path };
  throw invalid(
    `the ${format} format refers to the recording by its path, so the input must be a file.\n` +
      `Save the recording first, or choose from: ${SELF_CONTAINED.join(', ')}.`,
  );
}

/** `scenes` lists the inputs that play at once. Only an EDL of parts has their headers read. */
async function checkInputs(
  scenes: readonly (readonly Input[])[],
  format: ExportFormat,
  context: JobContext,
): Promise<void> {
  const needsRates = format === 'edl' && scenes.length > 1;
  const described = [];
  for (const inputs of scenes) {
    const files = [];
    for (const input of inputs) {
      const source = await openFile(input, format);
      const [video] = needsRates ? videoStreams(await probeSource(source, context)) : [];
      files.push({ name: source.name, rate: video && usualFrameRate(video) });
    }
    described.push(files);
  }
  const refusal = format === 'edl' && edlRefusal(described);
  if (refusal) throw invalid(`${refusal}.\nChoose fcp7, fcpxml, otio or mlt in place of edl.`);
}

function scenesOfInput(input: IntendedExport['input']): Input[][] {
  if (typeof input !== 'object' || 'pipe' in input) return [[input]];
  return 'join' in input ? input.join.map((part) => [part]) : [input.mix.map((file) => file.input)];
}

/** Throws now what `exportCuts` would throw of this format and these inputs once the cuts are known. */
export async function checkExport(intended: IntendedExport): Promise<void> {
  const { format, input, signal } = intended;
  checkChoices(intended);
  if (!SELF_CONTAINED.includes(format)) await checkInputs(scenesOfInput(input), format, { signal });
}

/** A scene whose files have not been read. */
interface NamedScene extends Omit<Scene, 'files'> {
  readonly files: readonly (Omit<PlacedMedia, 'media'> & { readonly input: Input })[];
}

function isClock(clock: Clock | undefined): boolean {
  if (!Array.isArray(clock?.stretches) || clock.stretches.length === 0) return false;
  const times = clock.stretches.flatMap(({ startSeconds, offsetSeconds }) => [startSeconds, offsetSeconds]);
  return clock.rate > 0 && [clock.rate, ...times].every(Number.isFinite);
}

function nameScenes({ input, files, parts, mediaPath }: ExportOptions): NamedScene[] {
  if (!files && !parts) return [{ files: [{ input, clock: steadyClock(0) }] }];
  if (files && parts) throw invalid('a timeline has either files or parts.\nLeave one of them out.');
  if (mediaPath) throw invalid('mediaPath names one recording, so it cannot go with files or parts.\nLeave it out.');
  const areFiles = Array.isArray(files) && files.length > 0 && files.every((file) => isClock(file?.clock));
  if (areFiles) return [{ files: files.map(({ input, clock, isMixed }) => ({ input, clock, isMuted: !isMixed })) }];
  const isPlaced = (part: PlacedPart): boolean =>
    Number.isFinite(part?.startSeconds) && part.endSeconds >= part.startSeconds;
  if (Array.isArray(parts) && parts.length > 0 && parts.every(isPlaced)) {
    return parts.map(({ input, startSeconds, endSeconds }) => ({
      files: [{ input, clock: steadyClock(startSeconds) }],
      endSeconds,
    }));
  }
  throw invalid(
    `${files ? 'files' : 'parts'} must say where each recording lies.\nPass them as detectSilence gives them.`,
  );
}

async function readScenes(options: ExportOptions): Promise<Scene[]> {
  const { format, mediaPath, signal, onMessage } = options;
  const named = nameScenes(options);
  await checkInputs(
    named.map(({ files }) => files.map(({ input }) => input)),
    format,
    { signal },
  );
  const scenes: Scene[] = [];
  for (const scene of named) {
    const files: PlacedMedia[] = [];
    for (const { input, ...placement } of scene.files) {
      const source = await openFile(input, format);
      const media = await describeMedia(source, source.path, { signal, onMessage });
      files.push({ ...placement, media: { ...media, path: mediaPath || media.path } });
    }
    scenes.push({ ...scene, files });
  }
  return scenes;
}

function closeOpenEnd(cutList: CutList, scenes: readonly Scene[]): CutList {
  const last = cutList.keep.at(-1);
  if (last?.end !== OPEN_END_SECONDS || scenes.length === 0) return cutList;
  const end = Math.max(...scenes.flatMap(({ files }) => files.map((file) => extentOf(file).end)));
  const closed = last.start < end ? [{ ...last, end }] : [];
  return { ...cutList, keep: [...cutList.keep.slice(0, -1), ...closed] };
}

/** The text of a cut list as a table, or as a timeline for an editor. Warnings go to `onMessage`. */
export async function exportCuts(options: ExportOptions): Promise<string> {
  const { cutList, format, countFrom, split, onMessage } = options;
  checkChoices(options);
  const scenes = SELF_CONTAINED.includes(format) ? [] : await readScenes(options);
  const { text, warnings } = exportScenes(closeOpenEnd(cutList, scenes), format, scenes, { countFrom, split });
  for (const warning of warnings) onMessage?.({ level: 'warning', text: warning });
  return text;
}

/** What the page and the server say to each other. README.md lists the routes. */
import type { JoinedInput, Measurements, MixedInput, Progress, Settings } from '@hushcut/core';
import type { WritingOptions } from '@hushcut/decide/internal';
import { type CutList, checkCutList, type ExportFormat } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import * as z from 'zod/mini';

export interface Recording {
  id: string;
  /** The user's name for the file. */
  name: string;
  /** The same for every copy of the file, whatever its name. */
  fingerprint: string;
  /** Of several files, an estimate until they are measured. */
  durationSeconds: number;
  /** This and the size are absent for a recording without video. */
  frameRate?: { num: number; den: number };
  width?: number;
  height?: number;
  audioTracks: { label: string }[];
  /** Where the file is, if it was opened in place rather than uploaded. */
  path?: string;
  /** Browsers cannot show its picture, or cannot seek in it exactly. */
  needsPreview?: boolean;
  /** The result's container, unless another is chosen. */
  extension: string;
  /** Its files, if there are several. `name` and `path` are then those of the main one. */
  layout?: Layout;
  /** The layout, as the library reads it. */
  several?: JoinedInput | MixedInput;
  /** What was saved for its files in another arrangement, and how they were named then. */
  otherEdits?: { label: string; edits: Edits; transcript?: NamedTranscript }[];
  start?: Start;
  /** Those that the command line named. */
  bookends?: Bookends;
}

export const ENDS = ['intro', 'outro'] as const;
export type Bookends = Partial<Record<(typeof ENDS)[number], Recording | null>>;

export const arranging = z.object({
  files: z.array(z.object({ id: z.string(), offsetSeconds: z.optional(z.number()) })).check(z.minLength(1)),
  /** These are `--mix`, `--align` and `--join`. */
  isMix: z.optional(z.boolean()),
  align: z.optional(z.boolean()),
  hasParts: z.optional(z.boolean()),
  /** The recording whose edits are to come along. */
  from: z.optional(z.string()),
  /** A file lay elsewhere when they were made, so they are only offered. */
  isMoved: z.optional(z.boolean()),
});
export type Arranging = z.infer<typeof arranging>;

/** One of a recording's files. `input` is what measurements call it. */
export type Member = Recording & { input?: string; offsetSeconds?: number };
export type Layout = Omit<Arranging, 'files'> & { files: Member[] };

export const layoutOf = (recording: Recording): Layout => recording.layout ?? { files: [recording] };

export const isMix = ({ layout }: Recording): boolean => Boolean(layout?.isMix);

/** What the command line set. With `--settings`, a setting that it lacks is `null`. */
export interface Start extends Settings, Pick<Edits, 'hurry' | 'struck'> {
  /** Without `--transcript`: what to strike in the saved one, or in the one that is being made. */
  marking?: Marking;
}

/** Which words to look for, as the flags of these names say. */
export interface Marking {
  fillers?: boolean;
  filler?: readonly string[];
  retakes?: boolean;
}

/** A word of the transcript, known by its text and its time, so that another transcript loses no word by it. */
const struckWord = z.object({ start: z.number(), text: z.string() });
export type StruckWord = z.infer<typeof struckWord>;

/** An edit of one word or instant. Of each kind there is at most one for a key. */
export type Point = { start: number; text?: string };
export const pointKey = ({ start, text }: Point): string => `${start} ${text}`;

const span = z.object({ start: z.number().check(z.gte(0)), end: z.number() });
const spans = z.array(span.check(z.refine(({ start, end }) => end > start)));

/** The command line's `--keep` and `--cut`, in whole milliseconds. Spans may overlap, and `keep` wins. */
const SPANS = {
  keep: spans,
  cut: spans,
  /** What counts as a pause, and so is sped up where pauses are. */
  hurry: z.optional(spans),
};
const POINTS = {
  struck: z.optional(z.array(struckWord)),
  /** `as` is what the captions show. */
  corrected: z.optional(z.array(z.extend(struckWord, { as: z.string() }))),
  /** They lie over the recording's own. With a `title` of `null`, none starts there. */
  chapters: z.optional(z.array(z.object({ start: span.shape.start, title: z.nullable(z.string()) }))),
};
export const SPAN_KINDS = Object.keys(SPANS) as (keyof typeof SPANS)[];
export const POINT_KINDS = Object.keys(POINTS) as (keyof typeof POINTS)[];

/** What the user decided, whatever detection says. Comparing, merging and undo go by the two tables. */
const edits = z.object({ ...SPANS, ...POINTS });
export type Edits = z.infer<typeof edits>;

/** `flagged` is all that flags have asked for so far. It is not done again, so what the user took back stays so. */
export const savedEdits = z.extend(edits, { flagged: z.optional(edits) });
export type SavedEdits = z.infer<typeof savedEdits>;

const word = z.looseObject({ text: z.string(), startSeconds: z.number(), endSeconds: z.number() });
export const transcriptSchema: z.ZodMiniType<Transcript> = z.looseObject({ words: z.array(word) });

/** How far transcribing has come. Once it is done, the transcript is stored. */
export interface Transcription extends Pick<Progress, 'percent' | 'download'> {
  /** The words so far. */
  text: string;
  isDone?: boolean;
  error?: string;
}

export interface NamedTranscript {
  name: string;
  transcript: Transcript;
  /** The name of the one that `--transcript` gave, if that is another. */
  unusedName?: string;
}

export interface Measured extends Measurements {
  warnings: string[];
}

/** How far measuring has come. `levels` are those of the loudest track, in the unit of `Measurements`. */
export interface Measuring {
  percent: number;
  levels: Int16Array;
}

/** A render that the server still has. */
export interface RenderSummary {
  id: string;
  recordingName: string;
  /** Whether it is of the recording that was asked about, or of a copy of that. */
  isOwn: boolean;
  isRunning: boolean;
  request: RenderRequest;
}

export const cutList = z.transform((list: unknown): CutList => {
  checkCutList(list);
  return list;
});
export const trackNumber = z.coerce.number().check(z.int(), z.gte(0));

/** A plain .json or .txt would take the name of the recording's transcript. */
const SUFFIXES: Partial<Record<ExportFormat, string>> = { json: 'cuts.json', audacity: 'cuts.txt', fcp7: 'xml' };

/** What a recording's cuts are downloaded as. */
export const exportName = ({ name }: Recording, format: ExportFormat): string =>
  `${name.replace(/(?<=.)\.[^.]*$/, '')}.${SUFFIXES[format] ?? format}`;

export const renderRequest = z.object({
  cutList,
  /** The track that was listened to, counted from 0. */
  audioTrack: z.optional(z.union([z.literal('all'), trackNumber])),
  /** In its place: several. */
  audioTracks: z.optional(z.array(trackNumber)),
  /** In place of `encoderArgs`, which may be only codec and quality options: the same as typed, such as `-crf 28`. */
  encoderOptions: z.optional(z.string().check(z.maxLength(1000))),
  /** The result's container, such as `mp4`; the recording's own unless given. */
  extension: z.optional(z.string().check(z.maxLength(8))),
  /** Saved with the result, under its name. They are made from a `transcript`, or are a `text` timed by the cuts alone. */
  captions: z.optional(
    z.object({
      format: z.enum(['srt', 'vtt']),
      transcript: z.optional(transcriptSchema),
      text: z.optional(z.string()),
    }),
  ),
});
/** Its `intro` and `outro` are the ids of recordings. */
export type RenderRequest = z.infer<typeof renderRequest> & WritingOptions;

/** A preview's sound is stereo, as 32-bit floats at this rate. */
export const SOUND_RATE = 48_000;

export const soundRequest = z.extend(z.pick(renderRequest, { audioTracks: true, extension: true }), {
  /** What to play. */
  play: cutList,
  /** It multiplies `speed`. */
  rate: z.number().check(z.gte(0.25), z.lte(32)),
  /** The whole result's, which its loudness goes by. */
  cutList: z.optional(cutList),
});
export type SoundRequest = z.infer<typeof soundRequest> & WritingOptions;

/** A render's last event is `done`, `failed` or `cancelled`. */
export type RenderEvent =
  | { type: 'progress'; percent?: number; etaSeconds?: number }
  | { type: 'log'; line: string }
  | { type: 'warning'; text: string }
  | {
      type: 'done';
      fileName: string;
      outputSeconds: number;
      savedPath?: string;
      captionsName?: string;
      /** At their new times. */
      chapters?: Settings['chapters'];
    }
  | { type: 'failed'; error: string }
  | { type: 'cancelled' };

export const isLast = ({ type }: RenderEvent): boolean => type === 'done' || type === 'failed' || type === 'cancelled';

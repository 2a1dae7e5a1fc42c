// The one schema. The library, the flags, settings files, queue jobs and the page all go by these tables.
import type { ListedChapter } from '@hushcut/timeline';
import { SPEEDS, toThousandth } from '@hushcut/timeline/internal';
import * as z from 'zod/mini';
import { EDITS } from './edits.js';
import { type Filled, FLAG, kind, type OptionsOf, range, rule } from './rules.js';

/** Pixels, or a share of the picture such as `'75%'`. */
type Length = number | `${number}%`;

/** A part of the picture as it is shown, from its top left corner. */
export interface MotionArea {
  readonly x: Length;
  readonly y: Length;
  readonly width: Length;
  readonly height: Length;
}

const WAIT = range(0, 600, 'seconds');
const THRESHOLD = kind("from -200 to 0 dB, or 'auto'", z.union([range(-200, 0, 'dB').schema, z.literal('auto')]));
const CHANCE = kind('a chance between 0 and 1, such as 0.35', z.number().check(z.gt(0), z.lt(1)));
const PIXELS = kind('a number of pixels, 1 or more', z.number().check(z.gte(1)));
const TRACKS = kind<readonly number[] | 'all'>(
  "an array of track numbers, from 0, or 'all'",
  z.union([z.array(z.int().check(z.gte(0))), z.literal('all')]),
);
const ARGS = kind<readonly string[]>(
  'an array of strings',
  z.array(z.pipe(z.union([z.string(), z.number()]), z.transform(String))),
);
const THREADS = kind('a whole number from 1 to 256', z.int().check(z.gte(1), z.lte(256)));
const METHOD = kind("one of ffmpeg's methods, such as 'auto'", z.string().check(z.regex(/^\w+$/)));

const percentage = z.custom<`${number}%`>((text) => typeof text === 'string' && /^\d+(\.\d+)?%$/.test(text));
const length = z.union([z.number().check(z.gte(0)), percentage]);
const side = length.check(z.refine((value) => Number.parseFloat(`${value}`) > 0));
const AREA = kind<MotionArea>(
  "{ x, y, width, height } in pixels or percentages such as '75%', with sides above 0",
  z.object({ x: length, y: length, width: side, height: side }),
);

const speeds = range(SPEEDS.least, SPEEDS.most, 'times, such as 1.25');
const SPEED = kind(speeds.expected, z.pipe(speeds.schema, z.transform(toThousandth)));
const CHAPTERS = kind<readonly ListedChapter[]>(
  'an array of { startSeconds, title }',
  z.array(z.object({ startSeconds: z.number().check(z.gte(0)), title: z.string() })),
);
const STRENGTH = kind('true, or a strength from 0 to 1', z.union([z.boolean(), range(0, 1, '').schema]));
const PATH = kind('the path of a file', z.string().check(z.minLength(1)));

/** Which quiet stretches are pauses, and how much of each goes. */
export const PAUSES = {
  /**
   * Sound whose RMS level is below this is silence, in dBFS. `auto` finds it from the recording's noise. Default: -50,
   * or lower wherever the speech is quiet.
   */
  thresholdDb: rule(THRESHOLD, {
    title: 'the noise threshold',
    synonyms: ['noise', 'noiseThreshold', 'silenceThreshold'],
  }),
  /** The shortest silence to cut. Default 0.5. */
  minSilenceSeconds: rule(WAIT, {
    default: 0.5,
    title: 'the shortest silence',
    synonyms: ['duration', 'minDuration', 'silenceDuration', 'minSilenceDuration', 'minPause'],
  }),
  /** How much of a pause to keep before sound. Default 0.1. */
  marginBeforeSeconds: rule(WAIT, { default: 0.1, title: 'the margin before sound', synonyms: ['margin', 'padding'] }),
  /** How much of a pause to keep after sound. Default 0.1. */
  marginAfterSeconds: rule(WAIT, { default: 0.1, title: 'the margin after sound' }),
  /** A shorter sound, with no other within 0.25 s of it, does not break a pause. Default 0. */
  minSoundSeconds: rule(WAIT, { default: 0, title: 'the shortest sound' }),
  /** From 0 to 1: the share to keep of what would be cut from each pause between sounds, up to 2 s. Default 0. */
  keepPauseShare: rule(range(0, 1, '(0.25 is 25%)'), {
    default: 0,
    title: 'the share of a pause to keep',
    synonyms: ['keepPause'],
  }),
};

export const VOICE = {
  /** Keep speech, and loud music, laughter or applause, in place of going by `thresholdDb`. */
  voice: rule(FLAG, { synonyms: ['vad', 'speech'] }),
  /** Cut music, laughter and applause too. It implies `voice`. */
  voiceOnly: FLAG,
  /** The chance of speech at which a word is believed. Lower keeps more. Default 0.35. It implies `voice`. */
  voiceThreshold: CHANCE,
};

export const MOTION = {
  /** Keep a pause wherever the picture changes. The input must be one that can be read twice. */
  motion: FLAG,
  /** How many pixels must change. Default 4. It implies `motion`. */
  motionThreshold: PIXELS,
  /** The only part of the picture that is watched. It implies `motion`. */
  motionArea: rule(AREA, { title: 'the motion area' }),
};

export const LISTENING = {
  /**
   * The audio tracks to listen to, from 0. It is silent only where all of them are. Default: all, but of a track of
   * music or noise only its speech.
   */
  audioTracks: rule(TRACKS, { synonyms: ['audioStream', 'mergeAudio', 'tracks'] }),
};

/** What becomes of the cut recording. Times stay on the original's clock. */
export const PUBLISHING = {
  /** Play it this many times as fast, at its own pitch. It takes the place of a cut list's own. */
  speed: rule(SPEED, { title: 'the speed', synonyms: ['tempo', 'playbackRate'] }),
  /** In place of the source's own. */
  chapters: CHAPTERS,
  /** A clip or a tune to put before it, as loud as the speech. The input must be one that can be read twice. */
  intro: rule(PATH, { mayBeFalse: true }),
  /** The same, after it. */
  outro: rule(PATH, { mayBeFalse: true }),
};

/** How the result is made. They move no cut. */
export const WRITING = {
  ...PUBLISHING,
  /** Bring each track's kept sound to this integrated loudness, such as -16. The input must be one that can be read twice. */
  loudnessLufs: rule(range(-60, -5, 'LUFS, such as -16'), {
    title: 'the loudness',
    synonyms: ['loudness', 'normalize'],
  }),
  /** Take out hum, rumble and room noise. A strength is from 0, for the first two alone, to 1. `true` is 0.6. */
  denoise: rule(STRENGTH, { title: 'the strength of denoising', synonyms: ['noiseReduction'] }),
  /** Dissolve across each cut in the picture for this long, such as 0.2. No length changes. Default 0. */
  dissolveSeconds: rule(range(0, 2, 'seconds'), { title: 'the dissolve', synonyms: ['crossfade', 'transition'] }),
  /** Even out speech over time, as when a speaker leans away. */
  even: FLAG,
  /** In a mix, do not hold down what each microphone hears of the other speakers. */
  keepBleed: FLAG,
  /** Encode every frame, and the sound, even where copying is possible. */
  reencode: FLAG,
  /** Keep every copied frame bit-identical to the source. Slower, as more frames are encoded after each cut. */
  exactCopy: FLAG,
  /** Copy MP3, AAC-LC and Opus packets beside video too. Sound may then be up to half a packet off the picture. */
  copyAudio: FLAG,
  /** ffmpeg's `-hwaccel` method, such as `videotoolbox` or `auto`, for whatever video is decoded. */
  hwaccel: rule(METHOD, { mayBeFalse: true }),
  /** How many cores the job may keep busy. Default: all, shared with the process's other jobs. */
  threads: rule(THREADS, { synonyms: ['cores', 'concurrency'] }),
  /** ffmpeg output options, such as `['-c:v', 'libx265', '-crf', '22']`. Any video option means re-encoding. */
  encoderArgs: rule(ARGS, { synonyms: ['args', 'ffmpegArgs', 'encoderOptions', 'outputOptions'] }),
};

export const SETTINGS = { ...VOICE, ...PAUSES, ...MOTION, ...LISTENING, ...EDITS, ...WRITING };

/** The options that are plain data, and so can be saved, queued or sent. */
export interface Settings extends OptionsOf<typeof SETTINGS> {}
export type FilledSettings = Filled<typeof SETTINGS>;
export type VoiceOptions = OptionsOf<typeof VOICE>;
export type MotionOptions = OptionsOf<typeof MOTION>;
export type WritingOptions = OptionsOf<typeof WRITING>;

export const usesVoice = ({ voice, voiceOnly, voiceThreshold }: VoiceOptions): boolean =>
  Boolean(voice ?? (voiceOnly || voiceThreshold));

export const usesMotion = ({ motion, motionArea, motionThreshold }: MotionOptions): boolean =>
  Boolean(motion ?? (motionArea || motionThreshold));

/** A setting's flag is its name less the unit, such as `--min-sound` for `minSoundSeconds`. This is that, in camel case. */
export const flagOf = (name: string): string => name.replace(/(Seconds|Share|Lufs|Db)$/, '');

/** Reads `X,Y,W,H`. The schema checks its parts. */
export function parseArea(text: string): MotionArea {
  const [x, y, width, height] = text.split(',').map((part) => (part.endsWith('%') ? part : Number(part)));
  return { x, y, width, height } as MotionArea;
}

export const formatArea = ({ x, y, width, height }: MotionArea): string => [x, y, width, height].join();

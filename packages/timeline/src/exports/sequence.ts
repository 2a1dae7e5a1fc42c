import { timeOn } from '../clock.js';
import type { CutList } from '../cut-list.js';
import type { TimeSpan } from '../overruler.js';
import { type Clip, clipsOf, endOf } from './clips.js';
import type { ExportAudio, ExportVideo, PlacedMedia, Scene } from './media.js';
import { isNtsc, perSecond } from './rate.js';
import { type Grid, layShots, wholeFrames } from './shots.js';
import { type InPoints, type Source, statedRate, toSource, type Warn } from './source.js';
import type { Counting } from './timecode.js';

/** An editor's timeline has a picture size and a rate even for sound alone. */
const BLANK_PICTURE: ExportVideo = { width: 1920, height: 1080, frameRate: { num: 30, den: 1 } };
/** Sound usually outlasts the picture by a packet or two. */
const UNNOTICED_SECONDS = 0.1;
const EVERYTHING: readonly TimeSpan[] = [{ start: -Infinity, end: Infinity }];

/** A file's clips, or those of parts that follow each other. A format divides it into tracks of picture and sound. */
export interface Lane {
  readonly sources: readonly Source[];
  readonly clips: readonly Clip[];
  readonly hasVideo: boolean;
  /** Each sound track, as the first file that has it describes it. */
  readonly audio: readonly ExportAudio[];
  readonly isMuted: boolean;
}

/** What every editor's format says. It counts as its first file does, but drops frames only at an NTSC rate. */
export interface Sequence extends Counting {
  readonly name: string;
  readonly picture: ExportVideo;
  readonly sources: readonly Source[];
  /** From the top down. */
  readonly lanes: readonly Lane[];
  readonly lengthFrames: number;
}

/** Of its picture, or else its sound, on the cut list's clock. */
export function extentOf({ media, clock }: PlacedMedia): TimeSpan {
  const startSeconds = media.video?.startSeconds ?? 0;
  return { start: timeOn(clock, startSeconds), end: timeOn(clock, startSeconds + media.durationSeconds) };
}

/** The top file's frames, carried on to wherever another file has more that is in `keep`. */
function gridOf(
  keep: readonly TimeSpan[],
  { files, endSeconds = Infinity }: Scene,
  framesPerSecond: number,
): Grid & TimeSpan {
  const extents = files.map(extentOf);
  const top = extents[0] as TimeSpan;
  const earliest = Math.max(Math.min(...extents.map(({ start }) => start)), keep[0]?.start ?? Infinity);
  const latest = Math.min(Math.max(...extents.map(({ end }) => end)), keep.at(-1)?.end ?? -Infinity);
  // A moment of sound is not worth a black frame.
  const leastSeconds = files[0]?.media.video ? UNNOTICED_SECONDS : 0;
  const start = top.start - earliest > leastSeconds ? earliest : top.start;
  const end = Math.min(endSeconds, latest - top.end > leastSeconds ? latest : top.end);
  return {
    start,
    end,
    framesPerSecond,
    startSeconds: top.start,
    firstFrame: 0 - wholeFrames(top.start - start, framesPerSecond),
    endFrame: wholeFrames(end - top.start, framesPerSecond),
  };
}

/** How much of what is kept lies outside all the extents, and then between each and the next. */
function secondsLost({ keep }: CutList, extents: readonly TimeSpan[]): number[] {
  const between = (from = -Infinity, to = Infinity): number =>
    keep.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(to, end) - Math.max(from, start)), 0);
  return [
    between(undefined, extents[0]?.start) + between(extents.at(-1)?.end),
    ...extents.slice(1).map(({ start }, index) => between(extents[index]?.end, start)),
  ];
}

function toLane(sources: readonly Source[], clips: readonly Clip[]): Lane {
  const audio: ExportAudio[] = [];
  for (const { media } of sources) audio.push(...media.audio.slice(audio.length));
  const hasVideo = sources.some(({ media }) => media.video);
  return { sources, clips, hasVideo, audio, isMuted: sources.every(({ isMuted }) => isMuted) };
}

function withPicturesFirst(scene: Scene): Scene {
  const rank = ({ media }: PlacedMedia): number => (media.video ? 0 : 1);
  return { ...scene, files: scene.files.toSorted((a, b) => rank(a) - rank(b)) };
}

/** The files of a scene go on a lane each, and the scenes follow each other. */
export function buildSequence(
  list: CutList,
  given: readonly Scene[],
  { inPoints, isSplit }: { inPoints: InPoints; isSplit: boolean },
  warn: Warn,
): Sequence {
  const scenes = given.map(withPicturesFirst);
  const video = scenes.flatMap(({ files }) => files).find(({ media }) => media.video)?.media.video;
  const picture = video ?? BLANK_PICTURE;
  const rate = statedRate(picture.frameRate);
  let index = 0;
  const casts = scenes.map(({ files }) => {
    // A file by itself has nothing to keep in step with.
    const unit = inPoints === 'fine' && files.length === 1 ? 'own' : inPoints;
    return files.map((file) => toSource(file, index++, picture.frameRate, unit, warn));
  });
  const sources = casts.flat();
  const { name, counting } = sources[0] as Source;
  const grids = scenes.map((scene) => gridOf(isSplit ? EVERYTHING : list.keep, scene, perSecond(picture.frameRate)));
  const shots = layShots(list.keep, grids, isSplit);
  const lanes = Array.from({ length: Math.max(...casts.map((cast) => cast.length)) }, (_, lane) => {
    const clips = shots.flatMap((shot) => {
      const source = casts[shot.scene]?.[lane];
      return source ? clipsOf(source, shot) : [];
    });
    return toLane(
      casts.flatMap((cast) => cast[lane] ?? []),
      clips,
    );
  });

  const subject = sources.length === 1 ? name : `the ${sources.length} files`;
  const losses = secondsLost(list, grids);
  if (losses.some((seconds) => seconds > UNNOTICED_SECONDS)) {
    const lostSeconds = losses.reduce((sum, seconds) => sum + seconds);
    const where = `the ${video ? 'picture' : 'sound'} of ${subject}`;
    warn(`${lostSeconds.toFixed(2)} s of what the cut list keeps is outside ${where}, and is left out.`);
  }
  const last = shots.at(-1);
  if (!last) warn(`the cut list keeps no frame of ${subject}, so the timeline is empty.`);
  const isDropFrame = counting.isDropFrame && isNtsc(rate);
  return { name, picture, rate, isDropFrame, sources, lanes, lengthFrames: last ? endOf(last) : 0 };
}

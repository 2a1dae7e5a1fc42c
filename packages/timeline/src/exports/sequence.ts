import { timeOn } from '../clock.js';
import { type CutList, OPEN_END_SECONDS } from '../cut-list.js';
import type { TimeSpan } from '../overruler.js';
import { type Clip, clipsOf, endOf, withDissolves } from './clips.js';
import type { TimelineOptions } from './format.js';
import { byRecording, type ExportAudio, type ExportVideo, type PlacedMedia } from './media.js';
import { isNtsc, perSecond, statedRate } from './rate.js';
import { type Grid, layShots, wholeFrames } from './shots.js';
import { type Convention, mainSpan, type Source, toSource, UNNOTICED_SECONDS, type Warn, wholeSpan } from './source.js';
import type { Counting } from './timecode.js';

/** An editor's timeline has a picture size and a rate even for sound alone. */
const BLANK_PICTURE: ExportVideo = { width: 1920, height: 1080, frameRate: { num: 30, den: 1 } };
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
  /** Those that have a picture, from the bottom up: in every format, a later track covers an earlier one. */
  readonly pictures: readonly Lane[];
  readonly lengthFrames: number;
}

const onClock = ({ clock }: PlacedMedia, { start, end }: TimeSpan): TimeSpan => ({
  start: timeOn(clock, start),
  end: timeOn(clock, end),
});
const mainOf = (file: PlacedMedia): TimeSpan => onClock(file, mainSpan(file.media));
const hasPicture = (parts: readonly PlacedMedia[]): boolean => parts.some(({ media }) => media.video);

/** The frames of each of the top recording's parts, carried on to the next, and to wherever `keep` has more of any file. */
function gridsOf(
  keep: readonly TimeSpan[],
  recordings: readonly (readonly PlacedMedia[])[],
  framesPerSecond: number,
): (Grid & TimeSpan)[] {
  const [top = [], ...others] = recordings;
  const extents = recordings.flat().map((file) => onClock(file, wholeSpan(file.media)));
  const earliest = Math.max(Math.min(...extents.map(({ start }) => start)), keep[0]?.start ?? Infinity);
  const latest = Math.min(Math.max(...extents.map(({ end }) => end)), keep.at(-1)?.end ?? -Infinity);
  // A moment of sound is not worth a black frame, unless it is in the middle of another recording.
  const leastSeconds = hasPicture(top) ? UNNOTICED_SECONDS : 0;
  const leastGapSeconds = others.length > 0 ? 0 : UNNOTICED_SECONDS;
  // A new grid skips part of a frame on every lane, which only a picture is worth.
  const spans = (hasPicture(top) || others.length === 0 ? top : top.slice(0, 1)).map(mainOf);
  return spans.map((own, index) => {
    const next = spans[index + 1];
    const reach = next?.start ?? latest;
    const start = index === 0 && own.start - earliest > leastSeconds ? earliest : own.start;
    const isCarriedOn = reach - own.end > (next ? leastGapSeconds : leastSeconds);
    const end = isCarriedOn ? reach : Math.min(own.end, next?.start ?? Infinity);
    return {
      start,
      end,
      framesPerSecond,
      startSeconds: own.start,
      firstFrame: 0 - wholeFrames(own.start - start, framesPerSecond),
      endFrame: wholeFrames(end - own.start, framesPerSecond),
    };
  });
}

function keptSeconds({ keep }: CutList, from = -Infinity, to = Infinity): number {
  return keep.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(to, end) - Math.max(from, start)), 0);
}

function warnOfLosses(list: CutList, grids: readonly TimeSpan[], subject: string, warn: Warn): void {
  const isOpen = list.keep.at(-1)?.end === OPEN_END_SECONDS;
  const seconds = keptSeconds(list, undefined, grids[0]?.start) + (isOpen ? 0 : keptSeconds(list, grids.at(-1)?.end));
  if (seconds <= UNNOTICED_SECONDS) return;
  warn(`${seconds.toFixed(2)} s of what the cut list keeps is outside ${subject}, and is left out.`);
}

function warnOfEarlySound(list: CutList, source: Source, warn: Warn): void {
  const seconds = keptSeconds(list, onClock(source, wholeSpan(source.media)).start, mainOf(source).start);
  if (seconds <= UNNOTICED_SECONDS) return;
  const cause = `this format cannot play the sound of ${source.name} before its picture`;
  warn(`${cause}, so ${seconds.toFixed(2)} s of it is left out. Export fcp7, fcpxml or otio instead.`);
}

function toLane(sources: readonly Source[], clips: readonly Clip[]): Lane {
  const audio: ExportAudio[] = [];
  for (const { media } of sources) audio.push(...media.audio.slice(audio.length));
  const hasVideo = sources.some(({ media }) => media.video);
  return { sources, clips, hasVideo, audio, isMuted: sources.every(({ isMuted }) => isMuted) };
}

/** Each recording goes on a lane, those with a picture first. */
export function buildSequence(
  list: CutList,
  files: readonly PlacedMedia[],
  convention: Convention,
  { split: isSplit = false, dissolveSeconds = 0 }: TimelineOptions,
  warn: Warn,
): Sequence {
  const recordings = byRecording(files)
    .map((parts) => parts.toSorted((a, b) => mainOf(a).start - mainOf(b).start))
    .sort((a, b) => Number(hasPicture(b)) - Number(hasPicture(a)));
  const picture = recordings.flat().find(({ media }) => media.video)?.media.video ?? BLANK_PICTURE;
  const rate = statedRate(picture.frameRate);
  // A recording by itself has nothing to keep in step with.
  const inPoints = convention.inPoints === 'fine' && recordings.length === 1 ? 'own' : convention.inPoints;
  const grids = gridsOf(isSplit ? EVERYTHING : list.keep, recordings, perSecond(picture.frameRate));
  const shots = layShots(list.keep, grids, isSplit);
  const cutFrames = new Set(shots.flatMap(({ followsCut, offsetFrames }) => (followsCut ? [offsetFrames] : [])));
  const dissolveFrames = Math.round(dissolveSeconds * perSecond(picture.frameRate));
  let index = 0;
  const lanes = recordings.map((parts) => {
    const sources = parts.map((file) => toSource(file, index++, picture.frameRate, { ...convention, inPoints }, warn));
    const clips = shots.flatMap((shot) => clipsOf(sources, shot));
    return toLane(sources, withDissolves(clips, cutFrames, dissolveFrames));
  });
  const sources = lanes.flatMap((lane) => lane.sources);
  const { name, counting } = sources[0] as Source;

  const subject = sources.length === 1 ? name : `the ${sources.length} files`;
  warnOfLosses(list, grids, subject, warn);
  if (convention.startsAtPicture) for (const source of sources) warnOfEarlySound(list, source, warn);
  const last = shots.at(-1);
  if (!last) warn(`the cut list keeps no frame of ${subject}, so the timeline is empty.`);
  const isDropFrame = counting.isDropFrame && isNtsc(rate);
  const pictures = lanes.filter(({ hasVideo }) => hasVideo).reverse();
  return { name, picture, rate, isDropFrame, sources, lanes, pictures, lengthFrames: last ? endOf(last) : 0 };
}

import type { Clock } from '../clock.js';
import type { Shot } from './shots.js';
import type { Source } from './source.js';

/** The most that a file may drift within one clip. */
const MAX_DRIFT_FRAMES = 0.5;
/** Of a frame: no more than the error of arithmetic. */
const SLACK = 1e-6;

/** A place on the timeline, in whole frames. */
export interface Slot {
  readonly offsetFrames: number;
  readonly lengthFrames: number;
}

/** A range of a file, by that file's ruler, and its place on the timeline. */
export interface Clip extends Slot {
  readonly source: Source;
  /** False for sound alone, even that of a file which has a picture elsewhere. */
  readonly hasVideo: boolean;
  readonly speed: number;
  readonly isPause?: boolean;
  readonly inFrame: number;
  /** The first one not used. */
  readonly outFrame: number;
  /** Most formats retime the whole file and then trim that. These are its length, and the in-point in it. */
  readonly retimedFrameCount: number;
  readonly retimedInFrame: number;
  /** For this many frames, the picture of the clip before goes on under its own. The sound is cut. */
  readonly dissolveFrames?: number;
}

/** What a clip can be made of: a file's picture with its sound, or its sound alone. */
type Material = Pick<Clip, 'source' | 'hasVideo'>;

/** Frames of a shot, counted from its first, in which a file has one offset. */
interface Run {
  readonly from: number;
  readonly to: number;
  readonly offsetSeconds: number;
}

/** A run for each stretch of the clock that a slot of the shot meets. What a file missed lies between two. */
function splitAtJumps({ rate, stretches }: Clock, shot: Shot, slot: Slot): Run[] {
  const frameAt = (seconds: number): number => Math.round((seconds - shot.startSeconds) / shot.secondsPerFrame);
  const runs: Run[] = [];
  const first = slot.offsetFrames - shot.offsetFrames;
  let limit = first + slot.lengthFrames;
  let endSeconds = Infinity;
  for (const [index, { startSeconds, offsetSeconds }] of [...stretches.entries()].reverse()) {
    const from = index === 0 ? first : Math.max(first, frameAt(rate * startSeconds + offsetSeconds));
    const to = Math.min(limit, frameAt(rate * endSeconds + offsetSeconds));
    if (to > from) runs.unshift({ from, to, offsetSeconds });
    limit = Math.min(limit, from);
    endSeconds = startSeconds;
  }
  return runs;
}

function splitForDrift(run: Run, { rate }: Clock): Run[] {
  const frames = run.to - run.from;
  const count = Math.min(frames, Math.max(1, Math.ceil((frames * Math.abs(rate - 1)) / MAX_DRIFT_FRAMES)));
  const edge = (index: number): number => run.from + Math.round((frames * index) / count);
  return Array.from({ length: count }, (_, index) => ({ ...run, from: edge(index), to: edge(index + 1) }));
}

/** The clip is in step at its middle, which halves the error at its ends. Undefined if the file has none of the run. */
function toClip({ source, hasVideo }: Material, shot: Shot, { from, to, offsetSeconds }: Run): Clip | undefined {
  const { speed } = shot;
  const { framesPerSecond, perTimelineFrame, frameCount, steps, zeroSeconds, picture } = source.ruler;
  const usable = hasVideo && picture ? picture : { from: 0, to: frameCount };
  const pace = speed * perTimelineFrame;
  const middleSeconds = shot.startSeconds + ((from + to) / 2) * shot.secondsPerFrame;
  const ownSeconds = (middleSeconds - offsetSeconds) / source.clock.rate - zeroSeconds;
  const exactFrame = ownSeconds * framesPerSecond - ((to - from) / 2) * pace;

  const earlyFrames = Math.max(0, Math.ceil((usable.from - exactFrame - 0.5 / steps) / pace));
  const firstFrame = Math.max(usable.from, exactFrame + earlyFrames * pace);
  const nearestFrame = Math.round(firstFrame * steps) / steps;
  const room = (frame: number): number => Math.floor((usable.to - frame) / pace + SLACK);
  const lengthFrames = Math.min(to - from - earlyFrames, Math.max(room(firstFrame), room(nearestFrame)));
  if (lengthFrames <= 0) return undefined;
  const inFrame = room(nearestFrame) < lengthFrames ? nearestFrame - 1 / steps : nearestFrame;

  const retimedFrameCount = Math.floor(frameCount / speed);
  const lastInFrame = Math.max(0, retimedFrameCount - Math.ceil(lengthFrames * perTimelineFrame - SLACK));
  const usedFrames = ((shot.end - shot.start) * lengthFrames * perTimelineFrame) / shot.lengthFrames;
  return {
    source,
    hasVideo,
    speed,
    isPause: shot.isPause,
    offsetFrames: shot.offsetFrames + from + earlyFrames,
    lengthFrames,
    inFrame,
    outFrame: inFrame + Math.round(usedFrames),
    retimedFrameCount,
    retimedInFrame: speed === 1 ? inFrame : Math.min(Math.ceil((inFrame * steps) / speed) / steps, lastInFrame),
  };
}

/** Whether the file may have some of the shot. With many parts, few do. */
function meets({ clock, ruler }: Source, { startSeconds, lengthFrames, secondsPerFrame }: Shot): boolean {
  const endSeconds = ruler.zeroSeconds + ruler.frameCount / ruler.framesPerSecond;
  return clock.stretches.some(
    ({ offsetSeconds }) =>
      clock.rate * endSeconds + offsetSeconds > startSeconds &&
      clock.rate * ruler.zeroSeconds + offsetSeconds < startSeconds + lengthFrames * secondsPerFrame,
  );
}

const hasSoundAlone = ({ ruler: { picture, frameCount } }: Source): boolean =>
  !picture || picture.to - picture.from < frameCount;

/**
 * What the parts of a recording have of a shot. A later part takes over from an earlier, and sound alone fills what no
 * picture does. Each clip is placed anew by its file's clock, which takes up the drift.
 */
export function clipsOf(parts: readonly Source[], shot: Shot): Clip[] {
  const present = parts.filter((source) => meets(source, shot)).reverse();
  const materials = [
    ...present.filter(({ ruler }) => ruler.picture).map((source) => ({ source, hasVideo: true })),
    ...present.filter(hasSoundAlone).map((source) => ({ source, hasVideo: false })),
  ];
  const fill = (slot: Slot, material: Material): Clip[] =>
    splitAtJumps(material.source.clock, shot, slot)
      .flatMap((run) => splitForDrift(run, material.source.clock))
      .flatMap((run) => toClip(material, shot, run) ?? []);
  let clips: Clip[] = [];
  for (const material of materials) {
    const slots = withGaps(clips, endOf(shot), shot.offsetFrames);
    clips = slots.flatMap((slot) => (isClip(slot) ? slot : fill(slot, material)));
  }
  return clips;
}

/** Gives a dissolve to each clip that starts at one of `cutFrames`, as long as it and the file before it have room for. */
export function withDissolves(clips: readonly Clip[], cutFrames: ReadonlySet<number>, wantedFrames: number): Clip[] {
  return clips.map((clip, index) => {
    const before = clips[index - 1];
    if (!before?.hasVideo || !clip.hasVideo || endOf(before) !== clip.offsetFrames) return clip;
    const { picture, perTimelineFrame } = before.source.ruler;
    const spareFrames = Math.floor(((picture?.to ?? 0) - before.outFrame) / (before.speed * perTimelineFrame));
    const dissolveFrames = Math.min(wantedFrames, spareFrames, clip.lengthFrames - 1);
    return cutFrames.has(clip.offsetFrames) && dissolveFrames > 0 ? { ...clip, dissolveFrames } : clip;
  });
}

/** What a pause's marker says, and how its clip's name starts. */
export const PAUSE = 'Pause';
/** Editors know the transition by this name. */
export const DISSOLVE = 'Cross Dissolve';

export const nameOf = ({ source, isPause }: Clip): string => (isPause ? `${PAUSE} (${source.name})` : source.name);

export const endOf = ({ offsetFrames, lengthFrames }: Slot): number => offsetFrames + lengthFrames;

export const isClip = (slot: Slot): slot is Clip => 'source' in slot;

/** The clips of a track, with an empty slot wherever there is none from `firstFrame` to `endFrame`. */
export function withGaps(clips: readonly Clip[], endFrame = 0, firstFrame = 0): Slot[] {
  const slots: Slot[] = [];
  const fillTo = (frame: number): void => {
    const last = slots.at(-1);
    const offsetFrames = last ? endOf(last) : firstFrame;
    if (frame > offsetFrames) slots.push({ offsetFrames, lengthFrames: frame - offsetFrames });
  };
  for (const clip of clips) {
    fillTo(clip.offsetFrames);
    slots.push(clip);
  }
  fillTo(endFrame);
  return slots;
}

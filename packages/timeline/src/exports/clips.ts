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
  readonly speed: number;
  readonly isPause?: boolean;
  readonly inFrame: number;
  /** The first one not used. */
  readonly outFrame: number;
  /** Most formats retime the whole file and then trim that. These are its length, and the in-point in it. */
  readonly retimedFrameCount: number;
  readonly retimedInFrame: number;
}

/** Frames of a shot, counted from its first, in which a file has one offset. */
interface Run {
  readonly from: number;
  readonly to: number;
  readonly offsetSeconds: number;
}

/** A run for each stretch of the clock that the shot meets. What a file missed lies between two. */
function splitAtJumps({ rate, stretches }: Clock, shot: Shot): Run[] {
  const frameAt = (seconds: number): number => Math.round((seconds - shot.startSeconds) / shot.secondsPerFrame);
  const runs: Run[] = [];
  let limit = shot.lengthFrames;
  let endSeconds = Infinity;
  for (const [index, { startSeconds, offsetSeconds }] of [...stretches.entries()].reverse()) {
    const from = index === 0 ? 0 : Math.max(0, frameAt(rate * startSeconds + offsetSeconds));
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
function toClip(source: Source, shot: Shot, { from, to, offsetSeconds }: Run): Clip | undefined {
  const { speed } = shot;
  const { framesPerSecond, perTimelineFrame, frameCount, steps } = source.ruler;
  const pace = speed * perTimelineFrame;
  const middleSeconds = shot.startSeconds + ((from + to) / 2) * shot.secondsPerFrame;
  const ownSeconds = (middleSeconds - offsetSeconds) / source.clock.rate - (source.media.video?.startSeconds ?? 0);
  const exactFrame = ownSeconds * framesPerSecond - ((to - from) / 2) * pace;

  const earlyFrames = Math.max(0, Math.ceil((-exactFrame - 0.5 / steps) / pace));
  const firstFrame = Math.max(0, exactFrame + earlyFrames * pace);
  const nearestFrame = Math.round(firstFrame * steps) / steps;
  const room = (frame: number): number => Math.floor((frameCount - frame) / pace + SLACK);
  const lengthFrames = Math.min(to - from - earlyFrames, Math.max(room(firstFrame), room(nearestFrame)));
  if (lengthFrames <= 0) return undefined;
  const inFrame = room(nearestFrame) < lengthFrames ? nearestFrame - 1 / steps : nearestFrame;

  const retimedFrameCount = Math.floor(frameCount / speed);
  const lastInFrame = Math.max(0, retimedFrameCount - Math.ceil(lengthFrames * perTimelineFrame - SLACK));
  const usedFrames = ((shot.outFrame - shot.inFrame) * lengthFrames * perTimelineFrame) / shot.lengthFrames;
  return {
    source,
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

/** What a file has of a shot. Each clip is placed anew by the file's clock, which takes up its drift. */
export function clipsOf(source: Source, shot: Shot): Clip[] {
  return splitAtJumps(source.clock, shot)
    .flatMap((run) => splitForDrift(run, source.clock))
    .flatMap((run) => toClip(source, shot, run) ?? []);
}

/** What a pause's marker says, and how its clip's name starts. */
export const PAUSE = 'Pause';

export const nameOf = ({ source, isPause }: Clip): string => (isPause ? `${PAUSE} (${source.name})` : source.name);

export const endOf = ({ offsetFrames, lengthFrames }: Slot): number => offsetFrames + lengthFrames;

export const isClip = (slot: Slot): slot is Clip => 'source' in slot;

/** The clips of a track, with an empty slot wherever there is none before `endFrame`. */
export function withGaps(clips: readonly Clip[], endFrame = 0): Slot[] {
  const slots: Slot[] = [];
  const fillTo = (frame: number): void => {
    const last = slots.at(-1);
    const offsetFrames = last ? endOf(last) : 0;
    if (frame > offsetFrames) slots.push({ offsetFrames, lengthFrames: frame - offsetFrames });
  };
  for (const clip of clips) {
    fillTo(clip.offsetFrames);
    slots.push(clip);
  }
  fillTo(endFrame);
  return slots;
}

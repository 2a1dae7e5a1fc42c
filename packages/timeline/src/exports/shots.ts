import type { KeptSpan } from '../cut-list.js';
import { byStart, without } from '../spans.js';
import { speedOf } from '../speed.js';

/** Matroska rounds a frame's time, and the first frame's, to the millisecond. */
const JITTER_SECONDS = 0.0015;

/** Where the top file's frames lie on the cut list's clock. */
export interface Grid {
  readonly framesPerSecond: number;
  /** Of frame 0. */
  readonly startSeconds: number;
  /** Negative where a file began before the top one. */
  readonly firstFrame: number;
  /** The first one that no file has, or that the next grid takes over. */
  readonly endFrame: number;
}

/** A span in frames of a grid. Its `end` is the first one not used. */
interface Range {
  start: number;
  end: number;
  readonly speed: number;
  /** Only a split timeline has any. */
  readonly isPause?: boolean;
}

/** What lies between two cuts, on every lane alike, and its place on the timeline in whole frames. */
export interface Shot extends Readonly<Range> {
  readonly offsetFrames: number;
  readonly lengthFrames: number;
  /** On the cut list's clock: where it starts, and how much passes in one frame of the timeline. */
  readonly startSeconds: number;
  readonly secondsPerFrame: number;
  /** It does not go on from where the shot before it ends. */
  readonly followsCut: boolean;
}

export function wholeFrames(seconds: number, framesPerSecond: number): number {
  return Math.floor((seconds + JITTER_SECONDS) * framesPerSecond);
}

/** As when rendering, a frame is kept if any of it is, and at the slowest speed that any of it has. */
function toRanges(spans: readonly KeptSpan[], grid: Grid): Range[] {
  const { framesPerSecond, startSeconds, firstFrame, endFrame } = grid;
  const ranges: Range[] = [];
  for (const { start, end, speed = 1 } of spans) {
    let inFrame = Math.max(firstFrame, wholeFrames(start - startSeconds, framesPerSecond));
    const outFrame = Math.min(endFrame, Math.ceil((end - startSeconds - JITTER_SECONDS) * framesPerSecond));
    if (outFrame <= inFrame) continue;
    const last = ranges.at(-1);
    if (last && last.end >= inFrame && last.speed === speed) {
      last.end = outFrame;
      continue;
    }
    if (last && last.end > inFrame) {
      if (last.speed < speed) inFrame = last.end;
      else last.end = inFrame;
    }
    if (outFrame > inFrame) ranges.push({ start: inFrame, end: outFrame, speed });
  }
  return ranges;
}

/** Fills the grid with a pause wherever nothing is kept. What is sped up is a pause too. */
function withPauses(kept: readonly Range[], { firstFrame, endFrame }: Grid): Range[] {
  const pauses = without([{ start: firstFrame, end: endFrame, speed: 1, isPause: true }], kept);
  const speechSpeed = Math.max(1, speedOf({ keep: kept }));
  return [...kept.map((range) => ({ ...range, isPause: range.speed > speechSpeed })), ...pauses].sort(byStart);
}

/** Lays the spans end to end, grid after grid. No shot reaches past its grid's last frame. */
export function layShots(spans: readonly KeptSpan[], grids: readonly Grid[], isSplit: boolean): Shot[] {
  const shots: Shot[] = [];
  let offsetFrames = 0;
  let endSeconds = Infinity;
  // What rounding took from one retimed shot goes to the next, so that it never adds up.
  let owedFrames = 0;
  for (const grid of grids) {
    const kept = toRanges(spans, grid);
    for (const range of isSplit ? withPauses(kept, grid) : kept) {
      const { start, end, speed } = range;
      let lengthFrames = end - start;
      if (speed !== 1) {
        const wantedFrames = lengthFrames / speed + owedFrames;
        lengthFrames = Math.min(Math.round(wantedFrames), Math.floor((grid.endFrame - start) / speed));
        owedFrames = wantedFrames - lengthFrames;
      }
      if (lengthFrames <= 0) continue;
      const startSeconds = grid.startSeconds + start / grid.framesPerSecond;
      const secondsPerFrame = speed / grid.framesPerSecond;
      const followsCut = startSeconds - endSeconds > 0.5 / grid.framesPerSecond;
      shots.push({ ...range, offsetFrames, lengthFrames, startSeconds, secondsPerFrame, followsCut });
      endSeconds = grid.startSeconds + end / grid.framesPerSecond;
      offsetFrames += lengthFrames;
    }
  }
  return shots;
}

import type { KeptSpan } from '../cut-list.js';

/** Matroska rounds a frame's time, and the first frame's, to the millisecond. */
const JITTER_SECONDS = 0.0015;

/** Where the source's frames lie on the cut list's clock. */
export interface Grid {
  readonly framesPerSecond: number;
  readonly startSeconds: number;
  readonly frameCount: number;
}

/** Source frames, counted from the first. `outFrame` is the first one not used. */
interface Range {
  inFrame: number;
  outFrame: number;
  readonly speed: number;
}

/** A range of the source and its place on the timeline, in whole frames. */
export interface Clip extends Readonly<Range> {
  readonly offsetFrames: number;
  readonly lengthFrames: number;
  /** Most formats retime the whole source and then trim that. These are its length, and the in-point in it. */
  readonly retimedFrameCount: number;
  readonly retimedInFrame: number;
}

export function wholeFrames(seconds: number, framesPerSecond: number): number {
  return Math.floor((seconds + JITTER_SECONDS) * framesPerSecond);
}

/** As when rendering, a frame is kept if any of it is, and at the slowest speed that any of it has. */
function toRanges(spans: readonly KeptSpan[], { framesPerSecond, startSeconds, frameCount }: Grid): Range[] {
  const ranges: Range[] = [];
  for (const { start, end, speed = 1 } of spans) {
    let inFrame = Math.max(0, wholeFrames(start - startSeconds, framesPerSecond));
    const outFrame = Math.min(frameCount, Math.ceil((end - startSeconds - JITTER_SECONDS) * framesPerSecond));
    if (outFrame <= inFrame) continue;
    const last = ranges.at(-1);
    if (last && last.outFrame >= inFrame && last.speed === speed) {
      last.outFrame = outFrame;
      continue;
    }
    if (last && last.outFrame > inFrame) {
      if (last.speed < speed) inFrame = last.outFrame;
      else last.outFrame = inFrame;
    }
    if (outFrame > inFrame) ranges.push({ inFrame, outFrame, speed });
  }
  return ranges;
}

/** Lays the spans end to end. No clip reaches past the source's last frame. */
export function layClips(spans: readonly KeptSpan[], grid: Grid): Clip[] {
  const clips: Clip[] = [];
  let offsetFrames = 0;
  // What rounding took from one retimed clip goes to the next, so that it never adds up.
  let owedFrames = 0;
  for (const range of toRanges(spans, grid)) {
    const { inFrame, outFrame, speed } = range;
    let lengthFrames = outFrame - inFrame;
    if (speed !== 1) {
      const wantedFrames = lengthFrames / speed + owedFrames;
      lengthFrames = Math.min(Math.round(wantedFrames), Math.floor((grid.frameCount - inFrame) / speed));
      owedFrames = wantedFrames - lengthFrames;
    }
    if (lengthFrames <= 0) continue;
    const retimedFrameCount = Math.floor(grid.frameCount / speed);
    const retimedInFrame = Math.min(Math.ceil(inFrame / speed), retimedFrameCount - lengthFrames);
    clips.push({ ...range, offsetFrames, lengthFrames, retimedFrameCount, retimedInFrame });
    offsetFrames += lengthFrames;
  }
  return clips;
}

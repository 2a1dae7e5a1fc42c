import { FrameSnapper, toFlicks, toSeconds } from '@hushcut/timeline';
import { lastPassing } from '@hushcut/timeline/internal';
import { LEVELS_PER_SECOND, type Measurements } from './measurements.js';

/** The places where a cut can fall. */
export interface Frames {
  readonly stepSeconds: number;
  nearest(seconds: number): number;
  /** The start of the frame after the one on screen, or of the one before. */
  step(seconds: number, direction: 1 | -1): number;
}

/** Without video, or before there are measurements, a step is that of the levels. */
export function framesOf(measurements: Measurements | undefined, durationSeconds: number): Frames {
  const { rate, startFlicks = new Float64Array() } = measurements?.frames ?? {};
  const zeroFlicks = measurements?.zeroFlicks ?? 0;
  const cellFlicks = rate ? FrameSnapper.cellFlicks(rate) : toFlicks(1 / LEVELS_PER_SECOND);

  /** Measurements leave out the frames that continue the usual rate. */
  function cellAt(seconds: number): { start: number; end: number } {
    const flicks = toFlicks(seconds) + zeroFlicks;
    const index = lastPassing(startFlicks, (start) => start <= flicks);
    const from = startFlicks[index] ?? 0;
    const next = startFlicks[index + 1] ?? toFlicks(durationSeconds) + zeroFlicks;
    const lastCell = Math.max(0, Math.ceil((next - from) / cellFlicks - 1.5));
    const cell = Math.min(lastCell, Math.floor((flicks - from) / cellFlicks));
    const start = from + cell * cellFlicks;
    const end = cell === lastCell ? next : start + cellFlicks;
    return { start: toSeconds(start - zeroFlicks), end: toSeconds(end - zeroFlicks) };
  }

  return {
    stepSeconds: toSeconds(cellFlicks),
    nearest(seconds) {
      const { start, end } = cellAt(seconds);
      return !rate ? seconds : seconds - start < end - seconds ? start : end;
    },
    step(seconds, direction) {
      // A player rounds its position, perhaps to just before the frame that was asked for.
      const { start, end } = cellAt(seconds + 0.001);
      return direction > 0 ? end : cellAt(Math.max(0, start - 0.001)).start;
    },
  };
}

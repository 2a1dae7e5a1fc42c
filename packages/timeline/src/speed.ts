import type { CutList } from './cut-list.js';
import { roundOff } from './reading/time.js';

/** How fast a whole result can play. Its video is retimed, and keeps every frame. */
export const SPEEDS = { least: 0.5, most: 3 } as const;

/** To the thousandth, a speed gives a whole number of flicks a second. */
export const toThousandth = (speed: number): number => Math.round(1000 * speed) / 1000;

/** How fast the whole of a list plays: as its slowest span does, unless any is at normal speed. */
export function speedOf({ keep }: Pick<CutList, 'keep'>): number {
  const slowest = keep.reduce((least, { speed = 1 }) => Math.min(least, speed), Infinity);
  const isWhole = slowest >= SPEEDS.least && slowest <= SPEEDS.most && slowest === toThousandth(slowest);
  return isWhole && keep.every(({ speed = 1 }) => speed !== 1) ? slowest : 1;
}

/** A list that plays at the speed `from`, at `to`. */
export function atSpeed(list: CutList, from: number, to: number): CutList {
  const keep = list.keep.map(({ start, end, speed: own = 1 }) => {
    const speed = from === to ? own : roundOff((own / from) * to);
    return { start, end, ...(speed !== 1 && { speed }) };
  });
  return { ...list, keep };
}

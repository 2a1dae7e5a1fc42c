import type { CutList } from '@hushcut/timeline';
import { atSpeed } from '@hushcut/timeline/internal';
import type { Recording } from './tracks.js';

/** An intro or an outro. */
export interface Bookend extends Recording {
  /** In the result. Beside video, that is a whole number of frames. */
  readonly seconds: number;
}

/** What becomes of the cut recording. The stages up to the cutter know nothing of it. */
export interface Publishing {
  readonly speed: number;
  readonly intro?: Bookend;
  readonly outro?: Bookend;
  /** In place of the source's own, and on its clock. */
  readonly chapters?: Recording['probe']['chapters'];
}

export const hasBookends = ({ intro, outro }: Publishing): boolean => Boolean(intro ?? outro);

/** Whether the result's clock differs from the cutter's. */
export const isRetimed = (publishing: Publishing): boolean => publishing.speed !== 1 || hasBookends(publishing);

/** The one description of the result's clock: all that is timed in the result goes by this list. */
export function publishedList(cuts: CutList, { speed, intro, outro }: Publishing): CutList {
  return { ...atSpeed(cuts, 1, speed), ...(intro && { intro: intro.seconds }), ...(outro && { outro: outro.seconds }) };
}

/** Decodes the first sound track, from the start of its file. */
export function bookendSoundArgs({ source, tracks }: Recording): string[] {
  return [...source.args, '-map', `0:${tracks.audio[0]?.index}`, '-af', 'aresample=async=1:first_pts=0'];
}

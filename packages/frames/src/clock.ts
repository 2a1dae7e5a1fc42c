import { FLICKS_PER_SECOND } from '@hushcut/timeline';

/** Added to the times that go through NUT, which has no negative ones. */
export const ORIGIN_SECONDS = 10_000;

/** The timestamp, in flicks, under which a frame passes through a seeking decoder. Even, as only lead-in is odd. */
export function shownFlicks(seconds: number): number {
  return ORIGIN_SECONDS * FLICKS_PER_SECOND + 2 * Math.round((seconds * FLICKS_PER_SECOND) / 2);
}

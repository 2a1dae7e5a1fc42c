import type { ListedChapter } from '@hushcut/timeline';
import { byStart } from '@hushcut/timeline/internal';
import { round, unionBy } from 'es-toolkit';
import { type Edits, pointKey } from '../../api.js';

type Chapters = NonNullable<Edits['chapters']>;

const toEdits = (listed: readonly ListedChapter[]): Chapters =>
  listed.map(({ startSeconds, title }) => ({ start: round(startSeconds, 3), title }));

/** The recording's own chapters, as the edits leave them. */
export function listChapters(own: readonly ListedChapter[] = [], edited: Chapters = []): ListedChapter[] {
  const all = unionBy(edited, toEdits(own), pointKey).sort(byStart);
  return all.flatMap(({ start, title }) => (title === null ? [] : { startSeconds: start, title }));
}

/** The edits that leave only `given`. */
export function inPlaceOf(own: readonly ListedChapter[] = [], given: readonly ListedChapter[]): Chapters {
  const removed = toEdits(own).map(({ start }) => ({ start, title: null }));
  return unionBy(toEdits(given), removed, pointKey);
}

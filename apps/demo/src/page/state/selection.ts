import type { TimeSpan } from '@hushcut/timeline';
import type { Word } from '@hushcut/words';
import { useMemo, useState } from 'preact/hooks';
import type { Edge, Mark } from './edits.js';

/** Indexes into the transcript, both included. `from` is where selecting began, and may be the later. */
export interface WordRange {
  from: number;
  to: number;
}

/** One mark, one stretch, or some words. */
interface State {
  mark?: TimeSpan;
  range?: TimeSpan;
  words?: WordRange;
  /** One edge of a stretch, which waits for the other while the playhead moves. */
  pin?: { edge: Edge; seconds: number };
}

function mostOverlapped(marks: readonly Mark[], span: TimeSpan | undefined): number {
  const overlaps = span ? marks.map(({ start, end }) => Math.min(end, span.end) - Math.max(start, span.start)) : [];
  const most = overlaps.reduce((a, b) => Math.max(a, b), 0);
  return most > 0 ? overlaps.indexOf(most) : -1;
}

function withEdge({ range, pin }: State, edge: Edge, seconds: number): State {
  const other = pin && pin.edge !== edge ? pin.seconds : seconds;
  const next = { ...(range ?? { start: other, end: other }), [edge]: seconds };
  return next.end > next.start ? { range: next } : { pin: { edge, seconds } };
}

/** A mark is remembered by its time, as marks change with every setting. */
export function useSelection(marks: readonly Mark[], allWords: readonly Word[]) {
  const [state, set] = useState<State>({});
  const index = useMemo(() => mostOverlapped(marks, state.mark), [marks, state.mark]);
  const { from = 0, to = 0 } = state.words ?? {};
  const said = state.words ? allWords.slice(Math.min(from, to), Math.max(from, to) + 1) : [];
  const end = said.reduce((latest, { endSeconds }) => Math.max(latest, endSeconds), 0);
  return {
    ...state,
    /** Of the selected mark, or -1. */
    index,
    mark: marks[index],
    /** The selected words themselves. */
    said,
    /** The time that is selected, in whichever way. */
    span: said[0] ? { start: said[0].startSeconds, end } : (state.range ?? marks[index]),
    select: (next: Omit<State, 'pin'>) => set(({ pin }) => (next.range ? next : { ...next, pin })),
    setEdge: (edge: Edge, seconds: number) => set((last) => withEdge(last, edge, seconds)),
    clear: () => set({}),
  };
}

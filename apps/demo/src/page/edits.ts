import type { TimeSpan } from '@hushcut/timeline';

/** What the user decided, whatever detection says: the command line's `--keep` and `--cut`, in whole milliseconds. */
export interface Edits {
  keep: TimeSpan[];
  cut: TimeSpan[];
}

/** A pause on the timeline: one that is removed, or one that the user kept. */
export interface Mark extends TimeSpan {
  isKept: boolean;
}

export type Edge = 'start' | 'end';

export const NO_EDITS: Edits = { keep: [], cut: [] };

const down = (seconds: number): number => Math.floor(seconds * 1000 + 1e-3) / 1000;
const up = (seconds: number): number => Math.ceil(seconds * 1000 - 1e-3) / 1000;

function without(spans: TimeSpan[], gap: TimeSpan): TimeSpan[] {
  return spans
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, gap.start) },
      { start: Math.max(start, gap.end), end },
    ])
    .filter(({ start, end }) => end > start);
}

function including(spans: TimeSpan[], added: TimeSpan): TimeSpan[] {
  const joined = [added, ...spans.filter(({ start, end }) => start <= added.end && end >= added.start)];
  const span = { start: Math.min(...joined.map(({ start }) => start)), end: Math.max(...joined.map(({ end }) => end)) };
  return [...without(spans, span), span].sort((a, b) => a.start - b.start);
}

function keeping(edits: Edits, span: TimeSpan): Edits {
  return { keep: including(edits.keep, span), cut: without(edits.cut, span) };
}

export function toggle(edits: Edits, mark: Mark): Edits {
  if (mark.isKept) return { ...edits, keep: without(edits.keep, mark) };
  return keeping(edits, { start: down(mark.start), end: up(mark.end) });
}

/** Moves an edge of a removed pause: inward keeps what it passes, outward cuts it. */
export function moveEdge(edits: Edits, pause: TimeSpan, edge: Edge, toSeconds: number): Edits {
  // A cut shrinks to whole frames, so an edge is rounded away from its pause, lest it miss the frame it is on.
  const round = edge === 'start' ? down : up;
  const [from, to] = [round(pause[edge]), round(toSeconds)];
  if (from === to) return edits;
  const isInward = edge === 'start' ? to > from : to < from;
  if (isInward) return keeping(edits, { start: Math.min(from, to), end: Math.max(from, to) });
  const span = edge === 'start' ? { start: to, end: up(pause.start) } : { start: down(pause.end), end: to };
  return { keep: without(edits.keep, span), cut: including(edits.cut, span) };
}

/** The removed and the kept pauses, in order. A kept span that touches a removed pause is only its trimmed edge. */
export function listMarks(pauses: TimeSpan[], { keep }: Edits): Mark[] {
  const whole = keep.filter(
    (span) => !pauses.some(({ start, end }) => start < span.end + 0.01 && end > span.start - 0.01),
  );
  return [
    ...pauses.map(({ start, end }) => ({ start, end, isKept: false })),
    ...whole.map((span) => ({ ...span, isKept: true })),
  ].sort((a, b) => a.start - b.start);
}

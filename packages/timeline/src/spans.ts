import type { TimeSpan } from './overruler.js';
import { lastPassing } from './search.js';

export const byStart = (a: { start: number }, b: { start: number }): number => a.start - b.start;

/** The same time, in order, with no two spans touching. */
function joined(spans: readonly TimeSpan[]): TimeSpan[] {
  const result: { start: number; end: number }[] = [];
  for (const { start, end } of spans.toSorted(byStart)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else if (end > start) result.push({ start, end });
  }
  return result;
}

/** What is left of each span. */
export function without<Span extends TimeSpan>(spans: readonly Span[], removed: readonly TimeSpan[]): Span[] {
  const gaps = joined(removed);
  return spans.flatMap((span) => {
    const inside = gaps.slice(
      1 + lastPassing(gaps, (gap) => gap.end <= span.start),
      1 + lastPassing(gaps, (gap) => gap.start < span.end),
    );
    return [...inside, { start: span.end }]
      .map((gap, at) => ({ ...span, start: inside[at - 1]?.end ?? span.start, end: gap.start }))
      .filter((piece) => piece.end > piece.start);
  });
}

/** Joins a span with those that it touches. */
export function including(spans: readonly TimeSpan[], added: TimeSpan): TimeSpan[] {
  const touches = ({ start, end }: TimeSpan): boolean => start <= added.end && end >= added.start;
  return [...spans.filter((span) => !touches(span)), ...joined([added, ...spans.filter(touches)])].sort(byStart);
}

import type { CutList, TimeSpan } from '@hushcut/timeline';
import { byStart, including, without } from '@hushcut/timeline/internal';
import { differenceBy, round, unionBy } from 'es-toolkit';
import { type Edits, POINT_KINDS, type Point, pointKey, SPAN_KINDS } from '../../api.js';

/** A stretch that is removed, which is speed 0, or played faster. */
export interface Pause extends TimeSpan {
  speed: number;
}

/** On the timeline: a pause, or a stretch that the user kept. */
export interface Mark extends TimeSpan {
  speed?: number;
  isKept: boolean;
}

export type Edge = 'start' | 'end';

export const NO_EDITS: Edits = { keep: [], cut: [] };
const MAX_MARGIN_SECONDS = 1;

export const lengthOf = ({ start, end }: TimeSpan): number => end - start;

export function isSameEdits(a: Edits, b: Edits): boolean {
  const text = (edits: Edits): string =>
    JSON.stringify([...SPAN_KINDS, ...POINT_KINDS].map((kind) => edits[kind] ?? []));
  return a === b || text(a) === text(b);
}

const down = (seconds: number): number => Math.floor(seconds * 1000 + 1e-3) / 1000;
export const up = (seconds: number): number => Math.ceil(seconds * 1000 - 1e-3) / 1000;

export function keeping(edits: Edits, span: TimeSpan): Edits {
  return { ...edits, keep: including(edits.keep, span), cut: without(edits.cut, [span]) };
}

export function cutting(edits: Edits, span: TimeSpan): Edits {
  return { ...edits, keep: without(edits.keep, [span]), cut: including(edits.cut, span) };
}

function hurrying(edits: Edits, span: TimeSpan): Edits {
  return { ...edits, keep: without(edits.keep, [span]), hurry: including(edits.hurry ?? [], span) };
}

/** Deletes any stretch. */
export function remove(edits: Edits, { start, end }: TimeSpan): Edits {
  return end > start ? cutting(edits, { start: down(start), end: up(end) }) : edits;
}

/** The edits that give a list's cuts, whatever is detected. A span at another speed is left to detection. */
export function fromCutList({ keep }: CutList, durationSeconds: number): Edits {
  const rounded = (start: number, end: number): TimeSpan[] => {
    const span = { start: round(start, 3), end: round(Math.min(end, up(durationSeconds)), 3) };
    return span.end > span.start ? [span] : [];
  };
  return {
    keep: keep.flatMap(({ start, end, speed = 1 }) => (speed === 1 ? rounded(start, end) : [])),
    cut: [...keep, { start: Infinity }].flatMap(({ start }, at) => rounded(keep[at - 1]?.end ?? 0, start)),
  };
}

type Points = Pick<Edits, (typeof POINT_KINDS)[number]>;

/** Makes each kind of point from the same kind in each of `sides`. */
export function combinePoints(combine: (...lists: Point[][]) => Point[], ...sides: Points[]): Points {
  const combined = POINT_KINDS.map((kind) => [kind, combine(...sides.map((side) => side[kind] ?? []))] as const);
  return Object.fromEntries(combined.map(([kind, points]) => [kind, points[0] && points.sort(byStart)]));
}

export function withPoints(edits: Edits, added: Points): Edits {
  return { ...edits, ...combinePoints((had, fresh) => unionBy(fresh, had, pointKey), edits, added) };
}

export function withoutPoints(edits: Edits, gone: Points): Edits {
  return { ...edits, ...combinePoints((had, lost) => differenceBy(had, lost, pointKey), edits, gone) };
}

/** The kept span lies over the other edits and joins none, so that taking it away leaves them as they were. */
export function toggle(edits: Edits, { start, end, isKept }: Mark): Edits {
  if (isKept) return { ...edits, keep: edits.keep.filter((span) => span.start !== start || span.end !== end) };
  return { ...edits, keep: [...edits.keep, { start: down(start), end: up(end) }].sort(byStart) };
}

/** Moves an edge of a pause: inward keeps what it passes, and outward does to it what is done to the pause. */
export function moveEdge(edits: Edits, pause: Mark, edge: Edge, toSeconds: number): Edits {
  // A cut shrinks to whole frames, so an edge is rounded away from its pause, lest it miss the frame it is on.
  const away = edge === 'start' ? down : up;
  const [from, to] = [away(pause[edge]), away(toSeconds)];
  if (from === to) return edits;
  const isInward = edge === 'start' ? to > from : to < from;
  if (isInward) return keeping(edits, { start: Math.min(from, to), end: Math.max(from, to) });
  const span = edge === 'start' ? { start: to, end: up(pause.start) } : { start: down(pause.end), end: to };
  return pause.speed ? hurrying(edits, span) : cutting(edits, span);
}

/**
 * The removed and the kept pauses, in order. A kept span that touches a pause, and hides no cut, is its trimmed edge,
 * unless that pause is only what a smaller margin has left beside it.
 */
export function listMarks(pauses: readonly Pause[], { keep, cut }: Edits): Mark[] {
  const touching = (spans: readonly TimeSpan[], span: TimeSpan, reachSeconds: number): TimeSpan[] =>
    spans.filter(({ start, end }) => start < span.end + reachSeconds && end > span.start - reachSeconds);
  const shown = without(cut, keep);
  const hidden = without(cut, shown);
  const isEdge = (span: TimeSpan): boolean =>
    touching(shown, span, 0.01).length > 0 ||
    touching(pauses, span, 0.01).some((pause) => lengthOf(pause) > Math.min(lengthOf(span), MAX_MARGIN_SECONDS));
  const whole = keep.filter((span) => !isEdge(span) || touching(hidden, span, -0.01).length > 0);
  return [
    ...pauses.map((pause) => ({ ...pause, isKept: false })),
    ...whole.map((span) => ({ ...span, isKept: true })),
  ].sort(byStart);
}

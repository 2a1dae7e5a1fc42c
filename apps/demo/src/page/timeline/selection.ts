import type { TimeSpan } from '@hushcut/timeline';
import { useRef, useState } from 'preact/hooks';
import type { Mark } from '../edits.js';

/** A pointer that moves less than this has clicked. */
const DRAG_PIXELS = 4;

export interface Selection {
  /** The index of the selected mark, or -1. */
  index: number;
  /** The stretch that was dragged over. */
  range?: TimeSpan;
  select(mark: TimeSpan | undefined): void;
  /** For the element that is clicked and dragged over. */
  pointerHandlers: Record<'onPointerDown' | 'onPointerMove' | 'onPointerUp', (event: PointerEvent) => void>;
}

/** One mark or one stretch. A mark is remembered by its time, as marks change with every setting. */
export function useSelection(
  marks: readonly Mark[],
  secondsAt: (event: PointerEvent) => number,
  onClick: (seconds: number) => void,
): Selection {
  const [{ mark, range }, set] = useState<{ mark?: TimeSpan; range?: TimeSpan }>({});
  const press = useRef<{ x: number; seconds: number; isDrag: boolean } | undefined>(undefined);
  const overlaps = marks.map(({ start, end }) => (mark ? Math.min(end, mark.end) - Math.max(start, mark.start) : 0));
  const most = overlaps.reduce((a, b) => Math.max(a, b), 0);

  const pointerHandlers = {
    onPointerDown(event: PointerEvent): void {
      if (event.button === 0) press.current = { x: event.clientX, seconds: secondsAt(event), isDrag: false };
    },
    onPointerMove(event: PointerEvent): void {
      const from = event.buttons === 1 ? press.current : undefined;
      if (!from || (!from.isDrag && Math.abs(event.clientX - from.x) < DRAG_PIXELS)) return;
      from.isDrag = true;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      set({
        range: { start: Math.min(from.seconds, secondsAt(event)), end: Math.max(from.seconds, secondsAt(event)) },
      });
    },
    onPointerUp(): void {
      const from = press.current;
      press.current = undefined;
      if (!from || from.isDrag) return;
      set({ mark: marks.find(({ start, end }) => start <= from.seconds && from.seconds < end) });
      onClick(from.seconds);
    },
  };
  return {
    index: most > 0 ? overlaps.indexOf(most) : -1,
    range,
    select: (next) => set({ mark: next }),
    pointerHandlers,
  };
}

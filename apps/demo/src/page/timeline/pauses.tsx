import { formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatLength, spokenTime } from '../format.js';
import { useKeys } from '../keys.js';
import { type Edge, lengthOf, type Mark, moveEdge, toggle } from '../state/edits.js';
import { useProject } from '../state/project.js';
import type { View } from './view.js';

const NUDGE_SECONDS = 0.1;
const MIN_CLICKABLE_PIXELS = 4;
const NUDGES: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** A button over a pause, and a handle at each edge of one that is removed. */
function Pause({ view, mark }: { view: View; mark: Mark }): JSX.Element {
  const { frames, durationSeconds, history, selection } = useProject();
  const { pixelsPerSecond } = view;
  const isSelected = mark === selection.mark;
  const nudgeSeconds = Math.max(NUDGE_SECONDS, frames.stepSeconds);
  const [drag, setDrag] = useState<{ edge: Edge; fromX: number; seconds: number }>();
  const { start, end }: Mark = drag ? { ...mark, [drag.edge]: drag.seconds } : mark;
  const widthPixels = (end - start) * pixelsPerSecond;
  // On a slim pause the handles would cover the button, so they stand beside it once it is selected.
  const slim = lengthOf(mark) * pixelsPerSecond >= 24 ? '' : isSelected ? '-mx-3' : 'hidden';
  const label = mark.isKept ? 'kept' : mark.speed ? `${mark.speed}×` : `−${formatLength(end - start)}`;
  // Only the selected one is in the tab order; N and P lead to the others.
  const tabIndex = isSelected ? 0 : -1;
  const onFocus = (): void => selection.select({ mark });

  function handle(edge: Edge): JSX.Element {
    const min = edge === 'start' ? 0 : Math.min(mark.end, mark.start + nudgeSeconds);
    const max = edge === 'start' ? Math.max(mark.start, mark.end - nudgeSeconds) : durationSeconds;
    const shifted = (seconds: number): number => Math.max(min, Math.min(max, mark[edge] + seconds));
    const move = (seconds: number): void => history.apply(moveEdge(history.edits, mark, edge, frames.nearest(seconds)));
    return (
      <div
        role="slider"
        class={`handle ${edge === 'start' ? 'left-0' : 'right-0'} ${slim}`}
        tabIndex={tabIndex}
        aria-label={`Pause ${edge}`}
        aria-valuemin={min}
        aria-valuemax={max}
        aria-valuenow={mark[edge]}
        aria-valuetext={spokenTime(mark[edge])}
        onFocus={onFocus}
        onPointerDown={(event) => {
          event.stopPropagation();
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag({ edge, fromX: event.clientX, seconds: mark[edge] });
        }}
        onPointerMove={({ clientX }) =>
          drag && setDrag({ ...drag, seconds: shifted((clientX - drag.fromX) / pixelsPerSecond) })
        }
        onPointerUp={() => drag && move(drag.seconds)}
        onLostPointerCapture={() => setDrag(undefined)}
        onKeyDown={(event) => {
          const direction = NUDGES[event.key];
          if (!direction) return;
          event.preventDefault();
          move(shifted(direction * nudgeSeconds));
        }}
      />
    );
  }

  return (
    <div
      class={`absolute top-4 bottom-0 text-center text-nowrap ${mark.isKept ? 'text-primary' : 'text-error'}`}
      style={{ left: `${start * pixelsPerSecond}px`, width: `${widthPixels}px` }}
    >
      <div class={`border-t-3 bg-base-100/80 font-bold ${mark.isKept ? '' : 'h-10'}`} aria-hidden>
        {widthPixels > 44 && label}
      </div>
      <button
        type="button"
        class="absolute inset-0 cursor-pointer hover:inset-ring aria-[current=true]:inset-ring-3"
        tabIndex={tabIndex}
        aria-label={`${mark.isKept ? 'Kept pause' : 'Pause'} from ${formatClock(start, 1)} to ${formatClock(end, 1)}`}
        aria-current={isSelected}
        onFocus={onFocus}
        onKeyDown={({ key }) => key === 'Enter' && history.apply(toggle(history.edits, mark))}
      />
      {!mark.isKept && handle('start')}
      {!mark.isKept && handle('end')}
    </div>
  );
}

/** The controls of the pauses that are in view and wide enough to click, and of the selected one. */
export function Pauses({ view }: { view: View }): JSX.Element {
  const { marks, selection } = useProject();
  const { leftPixels, widthPixels, pixelsPerSecond } = view;
  const layer = useRef<HTMLDivElement>(null);
  const hadFocus = layer.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    const selected = layer.current?.querySelector<HTMLElement>('[aria-current=true]');
    if (hadFocus && !selected?.parentElement?.contains(document.activeElement))
      selected?.focus({ preventScroll: true });
  }, [selection.index]);

  function edge(): void {
    const [start, end] = layer.current?.querySelectorAll<HTMLElement>('[aria-current=true] ~ .handle') ?? [];
    (document.activeElement === start ? end : start)?.focus();
  }
  useKeys({ edge });

  const isClickable = ({ start, end }: Mark): boolean =>
    (end - start) * pixelsPerSecond >= MIN_CLICKABLE_PIXELS &&
    end * pixelsPerSecond > leftPixels &&
    start * pixelsPerSecond < leftPixels + widthPixels;

  const shown = [...marks.entries()].filter(([, mark]) => mark === selection.mark || isClickable(mark));
  return (
    <div ref={layer}>
      {shown.map(([index, mark]) => (
        <Pause key={index} view={view} mark={mark} />
      ))}
    </div>
  );
}

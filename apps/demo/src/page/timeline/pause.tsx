import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Edge, Mark } from '../edits.js';
import { formatClock, formatLength } from '../time.js';

const NUDGES: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

interface Props {
  mark: Mark;
  isSelected: boolean;
  /** Only one pause is in the tab order; the arrow keys lead to the others. */
  isTabStop: boolean;
  pixelsPerSecond: number;
  durationSeconds: number;
  nudgeSeconds: number;
  onFocus(): void;
  onStep(pauses: number): void;
  onToggle(): void;
  onMove(edge: Edge, toSeconds: number): void;
}

/** A button over a pause, and a handle at each edge of one that is removed. */
export function Pause(props: Props): JSX.Element {
  const {
    mark,
    isSelected,
    isTabStop,
    pixelsPerSecond,
    durationSeconds,
    nudgeSeconds,
    onFocus,
    onStep,
    onToggle,
    onMove,
  } = props;
  const [drag, setDrag] = useState<{ edge: Edge; fromX: number; seconds: number }>();
  const { start, end }: Mark = drag ? { ...mark, [drag.edge]: drag.seconds } : mark;
  const widthPixels = (end - start) * pixelsPerSecond;
  const tabIndex = isTabStop ? 0 : -1;

  function handle(edge: Edge): JSX.Element {
    const min = edge === 'start' ? 0 : Math.min(mark.end, mark.start + nudgeSeconds);
    const max = edge === 'start' ? Math.max(mark.start, mark.end - nudgeSeconds) : durationSeconds;
    const shifted = (seconds: number): number => Math.max(min, Math.min(max, mark[edge] + seconds));
    return (
      <div
        role="slider"
        class={edge}
        tabIndex={tabIndex}
        aria-label={`Pause ${edge}`}
        aria-valuemin={min}
        aria-valuemax={max}
        aria-valuenow={mark[edge]}
        aria-valuetext={formatClock(mark[edge], 2)}
        onFocus={onFocus}
        onPointerDown={(event) => {
          event.stopPropagation();
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag({ edge, fromX: event.clientX, seconds: mark[edge] });
        }}
        onPointerMove={({ clientX }) =>
          drag && setDrag({ ...drag, seconds: shifted((clientX - drag.fromX) / pixelsPerSecond) })
        }
        onPointerUp={() => drag && onMove(edge, drag.seconds)}
        onLostPointerCapture={() => setDrag(undefined)}
        onKeyDown={(event) => {
          const direction = NUDGES[event.key];
          if (!direction) return;
          event.preventDefault();
          onMove(edge, shifted(direction * nudgeSeconds));
        }}
      />
    );
  }

  return (
    <div
      class={`pause ${mark.isKept ? 'kept' : ''} ${isSelected ? 'selected' : ''} ${widthPixels < 24 && !drag ? 'slim' : ''}`}
      style={{ left: `${start * pixelsPerSecond}px`, width: `${widthPixels}px` }}
    >
      <button
        type="button"
        tabIndex={tabIndex}
        aria-label={`${mark.isKept ? 'Kept pause' : 'Pause'} from ${formatClock(start, 1)} to ${formatClock(end, 1)}`}
        aria-current={isSelected}
        onFocus={onFocus}
        onKeyDown={(event) => {
          if (event.key === 'Enter') onToggle();
          const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
          if (!step) return;
          event.preventDefault();
          onStep(step);
        }}
      >
        {widthPixels > 44 && (mark.isKept ? 'kept' : mark.speed ? `${mark.speed}×` : `−${formatLength(end - start)}`)}
      </button>
      {!mark.isKept && handle('start')}
      {!mark.isKept && handle('end')}
    </div>
  );
}

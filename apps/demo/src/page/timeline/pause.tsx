import { formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatLength, spokenTime } from '../format.js';
import type { Edge, Mark } from '../state/edits.js';

const NUDGES: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

interface Props {
  mark: Mark;
  /** Only that one is in the tab order; N and P lead to the others. */
  isSelected: boolean;
  pixelsPerSecond: number;
  durationSeconds: number;
  nudgeSeconds: number;
  onFocus(): void;
  onToggle(): void;
  onMove(edge: Edge, toSeconds: number): void;
}

/** A button over a pause, and a handle at each edge of one that is removed. */
export function Pause(props: Props): JSX.Element {
  const { mark, isSelected, pixelsPerSecond, durationSeconds, nudgeSeconds, onFocus, onToggle, onMove } = props;
  const [drag, setDrag] = useState<{ edge: Edge; fromX: number; seconds: number }>();
  const { start, end }: Mark = drag ? { ...mark, [drag.edge]: drag.seconds } : mark;
  const widthPixels = (end - start) * pixelsPerSecond;
  const label = mark.isKept ? 'kept' : mark.speed ? `${mark.speed}×` : `−${formatLength(end - start)}`;
  const tabIndex = isSelected ? 0 : -1;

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
        onKeyDown={({ key }) => key === 'Enter' && onToggle()}
        data-label={widthPixels > 44 ? label : undefined}
      />
      {!mark.isKept && handle('start')}
      {!mark.isKept && handle('end')}
    </div>
  );
}

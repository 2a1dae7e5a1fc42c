import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { type Mark, moveEdge, toggle } from '../edits.js';
import type { EditHistory } from '../undo.js';
import { toNearestFrame } from './frames.js';
import { Pause } from './pause.js';
import type { View } from './view.js';

const NUDGE_SECONDS = 0.1;
const MIN_CLICKABLE_PIXELS = 4;

interface Props {
  recording: Recording;
  frameSeconds: Float64Array;
  marks: Mark[];
  view: View;
  history: EditHistory;
  /** The index of the selected mark, or -1. */
  selected: number;
  onSelect(mark: Mark): void;
}

/** The controls of the pauses that are in view and wide enough to click, and of the current one. */
export function Pauses({ recording, frameSeconds, marks, view, history, selected, onSelect }: Props): JSX.Element {
  const { durationSeconds, frameRate } = recording;
  const { leftPixels, widthPixels, pixelsPerSecond } = view;
  const current = Math.max(0, selected);
  const layer = useRef<HTMLDivElement>(null);
  const isStepping = useRef(false);
  useLayoutEffect(() => {
    if (isStepping.current) layer.current?.querySelector<HTMLElement>('.selected button')?.focus();
    isStepping.current = false;
  });

  const isClickable = ({ start, end }: Mark): boolean =>
    (end - start) * pixelsPerSecond >= MIN_CLICKABLE_PIXELS &&
    end * pixelsPerSecond > leftPixels &&
    start * pixelsPerSecond < leftPixels + widthPixels;

  return (
    <div ref={layer}>
      {[...marks.entries()]
        .filter(([index, mark]) => index === current || isClickable(mark))
        .map(([index, mark]) => (
          <Pause
            key={index}
            mark={mark}
            isSelected={index === selected}
            isTabStop={index === current}
            pixelsPerSecond={pixelsPerSecond}
            durationSeconds={durationSeconds}
            nudgeSeconds={Math.max(NUDGE_SECONDS, frameRate ? frameRate.den / frameRate.num : 0)}
            onFocus={() => onSelect(mark)}
            onStep={(step) => {
              const next = Math.max(0, Math.min(marks.length - 1, index + step));
              isStepping.current = next !== index;
              onSelect(marks[next] ?? mark);
            }}
            onToggle={() => history.apply(toggle(history.edits, mark))}
            onMove={(edge, seconds) =>
              history.apply(moveEdge(history.edits, mark, edge, toNearestFrame(seconds, frameSeconds, durationSeconds)))
            }
          />
        ))}
    </div>
  );
}

import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { type Mark, moveEdge, toggle } from '../edits.js';
import type { EditHistory } from '../undo.js';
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
}

/** The controls of the pauses that are in view and wide enough to click, and of the current one. */
export function Pauses({ recording, frameSeconds, marks, view, history }: Props): JSX.Element {
  const { durationSeconds, frameRate } = recording;
  const { leftPixels, widthPixels, pixelsPerSecond } = view;
  const [chosen, setChosen] = useState(0);
  const current = Math.max(0, Math.min(chosen, marks.length - 1));
  const layer = useRef<HTMLDivElement>(null);
  const isStepping = useRef(false);
  useLayoutEffect(() => {
    if (isStepping.current) layer.current?.querySelector<HTMLElement>('.current button')?.focus();
    isStepping.current = false;
  });

  function toNearestFrame(seconds: number): number {
    if (frameSeconds.length === 0) return seconds;
    const isNearer = (a: number, b: number): boolean => Math.abs(a - seconds) < Math.abs(b - seconds);
    return frameSeconds.reduce((best, frame) => (isNearer(frame, best) ? frame : best), durationSeconds);
  }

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
            isCurrent={index === current}
            pixelsPerSecond={pixelsPerSecond}
            durationSeconds={durationSeconds}
            nudgeSeconds={Math.max(NUDGE_SECONDS, frameRate ? frameRate.den / frameRate.num : 0)}
            onFocus={() => setChosen(index)}
            onStep={(step) => {
              const next = Math.max(0, Math.min(marks.length - 1, index + step));
              isStepping.current = next !== index;
              setChosen(next);
            }}
            onToggle={() => history.apply(toggle(history.edits, mark))}
            onMove={(edge, seconds) => history.apply(moveEdge(history.edits, mark, edge, toNearestFrame(seconds)))}
          />
        ))}
    </div>
  );
}

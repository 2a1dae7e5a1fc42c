import type { JSX } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { listMarks, type Mark, NO_EDITS, type Pause, remove, toggle } from '../edits.js';
import { useKeys } from '../keys.js';
import type { Measured } from '../measurements.js';
import type { Playback } from '../playback.js';
import type { EditHistory } from '../undo.js';
import { toNearestFrame } from './frames.js';
import { Pauses } from './pauses.js';
import { Playhead } from './playhead.js';
import { useSelection } from './selection.js';
import { Thumbnails } from './thumbnails.js';
import { useView } from './view.js';
import { Waveform } from './waveform.js';

interface Props extends Measured {
  recording: Recording;
  pauses: Pause[];
  thresholdDb?: number;
  history: EditHistory;
  playback: Playback;
}

/** A button's label, the key that does the same, and what it does if it can. */
type Action = [label: string, key: string, act: (() => void) | undefined];

export function Timeline({
  recording,
  levels,
  frameSeconds,
  pauses,
  thresholdDb,
  history,
  playback,
}: Props): JSX.Element {
  const { durationSeconds } = recording;
  const { edits } = history;
  const { media } = playback;
  const scroller = useRef<HTMLDivElement>(null);
  const { view, zoom, maxZoom, zoomTo } = useView(scroller, durationSeconds);
  const marks = useMemo(() => listMarks(pauses, edits), [pauses, edits]);
  const toViewPixels = (event: MouseEvent): number =>
    event.clientX - (scroller.current?.getBoundingClientRect().left ?? 0);
  const secondsAt = (event: MouseEvent): number =>
    Math.max(0, Math.min(durationSeconds, (view.leftPixels + toViewPixels(event)) / view.pixelsPerSecond));
  const { index, range, select, pointerHandlers } = useSelection(marks, secondsAt, playback.seek);
  const mark = marks[index];
  const selected = range ?? mark;

  /** From the selected cut, or else from the playhead. */
  function step(direction: 1 | -1): void {
    const now = media?.currentTime ?? 0;
    const nearest =
      direction > 0 ? marks.find(({ start }) => start >= now) : marks.findLast(({ start }) => start < now);
    const next: Mark | undefined = mark ? marks[index + direction] : nearest;
    if (!next) return;
    select(next);
    playback.seek(next.start);
  }

  function deleteSelected(): void {
    if (!selected) return;
    const [start = 0, end = 0] = [selected.start, selected.end].map((time) =>
      toNearestFrame(time, frameSeconds, durationSeconds),
    );
    history.apply(remove(edits, { start, end }));
    select({ start, end });
  }

  const actions: Action[] = [
    ['Previous', 'P', () => step(-1)],
    ['Next', 'N', () => step(1)],
    ['Play across', 'A', selected && (() => playback.playAcross(selected))],
    [mark?.isKept ? 'Cut again' : 'Keep', 'K', mark && (() => history.apply(toggle(edits, mark)))],
    ['Delete', 'Delete', range || mark?.isKept || mark?.speed ? deleteSelected : undefined],
    ['Undo', '', history.undo],
    ['Redo', '', history.redo],
    ['Clear edits', '', edits.keep.length + edits.cut.length > 0 ? () => history.apply(NO_EDITS) : undefined],
    ['Zoom out', '-', zoom > 1 ? () => zoomTo(zoom / 2, media?.currentTime) : undefined],
    ['Zoom in', '+', zoom < maxZoom ? () => zoomTo(zoom * 2, media?.currentTime) : undefined],
    ['Fit', '', zoom > 1 ? () => zoomTo(1) : undefined],
  ];
  const keys = Object.fromEntries(actions.flatMap(([, key, act]) => (key ? [[key.toLowerCase(), act]] : [])));
  useKeys({ ...keys, '=': keys['+'], backspace: keys.delete, escape: () => select(undefined) });

  function zoomByWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomTo(zoom * 2 ** (-event.deltaY / 200), secondsAt(event), toViewPixels(event));
  }

  const percent = (seconds: number): string => `${(100 * seconds) / durationSeconds}%`;
  return (
    <section class="card timeline" aria-label="Timeline">
      <div class="row">
        {actions.map(([label, key, act]) => (
          // Not `disabled`, which would take the focus away from the button that was just pressed.
          <button
            key={key || label}
            type="button"
            aria-disabled={!act}
            aria-keyshortcuts={key || undefined}
            data-key={key.length === 1 ? key : undefined}
            onClick={act}
          >
            {label}
          </button>
        ))}
      </div>
      <div class="scroller" ref={scroller} onWheel={zoomByWheel}>
        <div class="track" style={{ width: `${100 * zoom}%` }} {...pointerHandlers}>
          <Waveform view={view} levels={levels} marks={marks} thresholdDb={thresholdDb} />
          {Boolean(recording.width) && <Thumbnails recording={recording} view={view} />}
          <Pauses
            recording={recording}
            frameSeconds={frameSeconds}
            marks={marks}
            view={view}
            history={history}
            selected={index}
            onSelect={select}
          />
          {range && (
            <div class="range" style={{ left: percent(range.start), width: percent(range.end - range.start) }} />
          )}
          {media && <Playhead media={media} durationSeconds={durationSeconds} />}
        </div>
      </div>
      <p class="hint">
        <kbd>Space</kbd> plays. Click to go somewhere or to select a pause. Drag over a stretch, then <kbd>Delete</kbd>{' '}
        it. Drag a pause’s edges, or <kbd>Tab</kbd> to them and use the arrows. <kbd>Ctrl</kbd> <kbd>Z</kbd> undoes.
      </p>
    </section>
  );
}

import type { TimeSpan } from '@hushcut/timeline';
import type { JSX } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { Recording } from '../../api.js';
import { listMarks, NO_EDITS } from '../edits.js';
import type { Measurements } from '../measurements.js';
import type { EditHistory } from '../undo.js';
import { Pauses } from './pauses.js';
import { Playhead } from './playhead.js';
import { Thumbnails } from './thumbnails.js';
import { useView } from './view.js';
import { Waveform } from './waveform.js';

interface Props extends Measurements {
  recording: Recording;
  pauses: TimeSpan[];
  thresholdDb: number;
  history: EditHistory;
  media: HTMLVideoElement | null;
}

export function Timeline({ recording, levels, frameSeconds, pauses, thresholdDb, history, media }: Props): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const { view, zoom, maxZoom, zoomTo } = useView(scroller, recording.durationSeconds);
  const { edits } = history;
  const marks = useMemo(() => listMarks(pauses, edits), [pauses, edits]);
  const toViewPixels = (event: MouseEvent): number =>
    event.clientX - (scroller.current?.getBoundingClientRect().left ?? 0);
  const actions = {
    Undo: history.undo,
    Redo: history.redo,
    'Clear edits': edits.keep.length + edits.cut.length > 0 ? () => history.apply(NO_EDITS) : undefined,
    'Zoom out': zoom > 1 ? () => zoomTo(zoom / 2) : undefined,
    'Zoom in': zoom < maxZoom ? () => zoomTo(zoom * 2) : undefined,
    Fit: zoom > 1 ? () => zoomTo(1) : undefined,
  };

  function seek(event: PointerEvent): void {
    if (!media || (event.target as Element).closest('.pause')) return;
    media.currentTime = (view.leftPixels + toViewPixels(event)) / view.pixelsPerSecond;
  }

  function zoomByWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomTo(zoom * 2 ** (-event.deltaY / 200), toViewPixels(event));
  }

  return (
    <section class="card timeline" aria-label="Timeline">
      <div class="row">
        <h2>Click a pause to keep it, or drag its edges</h2>
        {Object.entries(actions).map(([label, act]) => (
          // Not `disabled`, which would take the focus away from the button that was just pressed.
          <button key={label} type="button" aria-disabled={!act} onClick={act}>
            {label}
          </button>
        ))}
      </div>
      <div class="scroller" ref={scroller} onWheel={zoomByWheel}>
        <div class="track" style={{ width: `${100 * zoom}%` }} onPointerDown={seek}>
          <Waveform view={view} levels={levels} marks={marks} thresholdDb={thresholdDb} />
          {Boolean(recording.width) && <Thumbnails recording={recording} view={view} />}
          <Pauses recording={recording} frameSeconds={frameSeconds} marks={marks} view={view} history={history} />
          {media && <Playhead media={media} durationSeconds={recording.durationSeconds} />}
        </div>
      </div>
      <p class="hint">
        On a pause, <kbd>←</kbd> <kbd>→</kbd> go to the others and <kbd>Enter</kbd> keeps it. <kbd>Tab</kbd> goes on to
        its edges, which the arrows move. <kbd>Ctrl</kbd> <kbd>Z</kbd> undoes.
      </p>
    </section>
  );
}

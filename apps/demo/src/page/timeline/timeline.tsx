import { formatClock } from '@hushcut/progress/internal';
import type { ComponentProps, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { Panel } from '../fields.js';
import { type Actions, useKeys } from '../keys.js';
import { actionsOf } from '../state/actions.js';
import { useHandsOff, usePlayhead } from '../state/playback.js';
import { useProject } from '../state/project.js';
import { useLanes } from './lanes.js';
import { Overview } from './overview.js';
import { Pauses } from './pauses.js';
import { Thumbnails } from './thumbnails.js';
import { Toolbar } from './toolbar.js';
import { tilesIn, useView, type View } from './view.js';
import { Waveform } from './waveform.js';

/** A pointer that moves less than this has clicked. */
const DRAG_PIXELS = 4;
const WHEEL_LINE_PIXELS = 30;
const TICK_SECONDS = [0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600];

function Ruler({ view }: { view: View }): JSX.Element {
  const { pixelsPerSecond } = view;
  const hours = Math.ceil(80 / pixelsPerSecond / 3600);
  const tickSeconds = TICK_SECONDS.find((seconds) => seconds * pixelsPerSecond > 80) ?? 3600 * hours;
  const tickPixels = tickSeconds * pixelsPerSecond;
  return (
    <div class="relative h-4" aria-hidden>
      {tilesIn(view, tickPixels).map((tick) => (
        <span class="hint absolute border-l pl-1" key={tick} style={{ left: `${tick * tickPixels}px` }}>
          {formatClock(tick * tickSeconds, tickSeconds < 1 ? 1 : 0)}
        </span>
      ))}
    </div>
  );
}

/** A click goes somewhere and selects the pause there. A drag selects a stretch. */
function usePointing(secondsAt: (event: MouseEvent) => number): ComponentProps<'div'> {
  const { marks, selection, playback } = useProject();
  const press = useRef<{ x: number; seconds: number; isDrag: boolean } | undefined>(undefined);
  return {
    onPointerDown(event) {
      if (event.button === 0) press.current = { x: event.clientX, seconds: secondsAt(event), isDrag: false };
    },
    onPointerMove(event) {
      const from = event.buttons === 1 && event.pointerType !== 'touch' ? press.current : undefined;
      if (!from || (!from.isDrag && Math.abs(event.clientX - from.x) < DRAG_PIXELS)) return;
      from.isDrag = true;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      const to = secondsAt(event);
      selection.select({ range: { start: Math.min(from.seconds, to), end: Math.max(from.seconds, to) } });
    },
    onPointerUp() {
      const from = press.current;
      press.current = undefined;
      if (!from || from.isDrag) return;
      selection.select({ mark: marks.find(({ start, end }) => start <= from.seconds && from.seconds < end) });
      playback.seek(from.seconds);
    },
  };
}

export function Timeline(): JSX.Element {
  const project = useProject();
  const { recording, durationSeconds, plan, playback, selection } = project;
  const scroller = useRef<HTMLDivElement>(null);
  const playhead = useRef<HTMLDivElement>(null);
  const { view, zoom, maxZoom, zoomTo } = useView(scroller, durationSeconds);
  const lanes = useLanes(project);
  const { touch, mayFollow } = useHandsOff(playback);
  const percent = (seconds: number): string => `${(100 * seconds) / durationSeconds}%`;
  const toViewPixels = (event: MouseEvent): number =>
    event.clientX - (scroller.current?.getBoundingClientRect().left ?? 0);
  const secondsAt = (event: MouseEvent): number =>
    Math.max(0, Math.min(durationSeconds, (view.leftPixels + toViewPixels(event)) / view.pixelsPerSecond));

  const zooming: Actions = {
    zoomOut: zoom > 1 ? () => zoomTo(zoom / 2, playback.now()) : undefined,
    zoomIn: zoom < maxZoom ? () => zoomTo(zoom * 2, playback.now()) : undefined,
    fit: zoom > 1 ? () => zoomTo(1) : undefined,
  };
  useKeys(zooming);

  /** When the playhead moves out of view, the timeline turns a page. */
  function follow(seconds: number): void {
    const box = scroller.current as HTMLElement;
    playhead.current?.style.setProperty('left', percent(seconds));
    const x = (seconds / durationSeconds) * box.scrollWidth;
    const isOut = x < box.scrollLeft || x > box.scrollLeft + box.clientWidth;
    if (isOut && mayFollow()) box.scrollLeft = x - box.clientWidth / 5;
  }
  usePlayhead(playback, follow, [durationSeconds]);

  function goTo(seconds: number): void {
    playback.seek(seconds);
    scroller.current?.scrollTo(seconds * view.pixelsPerSecond - view.widthPixels / 2, 0);
  }

  function onWheel(event: WheelEvent): void {
    const isZooming = event.ctrlKey || event.metaKey;
    if (!isZooming && zoom === 1) return;
    event.preventDefault();
    touch();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS;
    if (isZooming) zoomTo(zoom * 2 ** ((-event.deltaY * unit) / 200), secondsAt(event), toViewPixels(event));
    else scroller.current?.scrollBy((event.deltaX + event.deltaY) * unit, 0);
  }

  const frame = (start: number, end: number): JSX.Element => (
    <div
      class="absolute top-4 bottom-0 border-2 border-primary bg-primary/15 pointer-events-none"
      style={{ left: percent(start), width: percent(end - start) }}
    />
  );
  const { pin, mark } = selection;
  const span = mark ? undefined : selection.span;
  return (
    <Panel name="Timeline">
      <Toolbar actions={{ ...actionsOf(project), ...zooming }} />
      <div onWheel={onWheel}>
        <Overview lanes={lanes} view={view} zoom={zoom} onGo={goTo} />
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
        <section class="scroller max-h-[45dvh] overflow-auto" aria-label="Waveforms" tabIndex={0} ref={scroller}>
          <div
            class="track relative overflow-clip bg-base-200 text-xs select-none"
            style={{ width: `${100 * zoom}%` }}
            {...usePointing(secondsAt)}
          >
            <Ruler view={view} />
            {Boolean(recording.width) && <Thumbnails view={view} />}
            <div
              class="sticky left-0 grid min-h-[12dvh] roomy:sound:min-h-[24dvh]"
              style={{ width: `${view.widthPixels}px` }}
            >
              {lanes.map((lane, index) => (
                <div class="lane relative min-h-10 border-t border-base-content/15" key={index}>
                  <Waveform view={view} lanes={[lane]} thresholdDb={plan?.thresholdDb} />
                  {lane.label && <span class="absolute bg-base-100 px-1">{lane.label}</span>}
                </div>
              ))}
            </div>
            <Pauses view={view} />
            {project.chapters.map(({ startSeconds, title }) => (
              <div
                class="chapter pointer-events-none absolute top-4 bottom-0 flex items-end border-l-2 border-primary"
                key={startSeconds}
                style={{ left: percent(startSeconds) }}
              >
                <p class="max-w-40 truncate bg-base-100 px-1">{title}</p>
              </div>
            ))}
            {span && frame(span.start, span.end)}
            {pin && frame(pin.seconds, pin.seconds)}
            <div class="playhead pointer-events-none absolute inset-y-0 w-0.5 bg-current" ref={playhead} />
          </div>
        </section>
      </div>
    </Panel>
  );
}

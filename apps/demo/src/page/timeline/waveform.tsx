import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Mark } from '../edits.js';
import { formatClock } from '../time.js';
import type { View } from './view.js';

const LEVELS_PER_SECOND = 100;
const FLOOR_DB = -90;
const HEIGHT_PIXELS = 130;
const RULER_PIXELS = 22;
const TICK_SECONDS = [0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600];

interface Props {
  view: View;
  levels: Float32Array;
  marks: Mark[];
  /** Absent where speech decides. */
  thresholdDb?: number;
}

const toY = (db: number): number => RULER_PIXELS + (HEIGHT_PIXELS - RULER_PIXELS) * Math.min(1, db / FLOOR_DB);

function draw(canvas: HTMLCanvasElement, { view, levels, marks, thresholdDb }: Props): void {
  const { leftPixels, widthPixels, pixelsPerSecond } = view;
  canvas.width = widthPixels * devicePixelRatio;
  canvas.height = HEIGHT_PIXELS * devicePixelRatio;
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  const style = getComputedStyle(canvas);
  const ink = (name: string): void => {
    pen.fillStyle = style.getPropertyValue(name);
  };
  const toX = (seconds: number): number => seconds * pixelsPerSecond - leftPixels;
  const toIndex = (x: number): number => Math.floor(((leftPixels + x) / pixelsPerSecond) * LEVELS_PER_SECOND);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = '11px system-ui, sans-serif';

  ink('--wave');
  for (let x = 0; x < widthPixels; x++) {
    let peakDb = levels[toIndex(x)] ?? FLOOR_DB;
    for (let index = toIndex(x), end = toIndex(x + 1); index < end; index++) {
      peakDb = Math.max(peakDb, levels[index] ?? FLOOR_DB);
    }
    pen.fillRect(x, toY(peakDb), 1, HEIGHT_PIXELS);
  }

  for (const { start, end, isKept } of marks) {
    if (toX(end) < 0 || toX(start) > widthPixels) continue;
    ink(isKept ? '--kept-shade' : '--cut-shade');
    pen.fillRect(toX(start), RULER_PIXELS, toX(end) - toX(start), HEIGHT_PIXELS);
  }

  ink('--muted');
  const tickSeconds = TICK_SECONDS.find((seconds) => seconds * pixelsPerSecond > 70) ?? 7200;
  for (
    let tick = Math.floor(leftPixels / pixelsPerSecond / tickSeconds);
    toX(tick * tickSeconds) < widthPixels;
    tick++
  ) {
    const x = Math.round(toX(tick * tickSeconds));
    pen.fillRect(x, RULER_PIXELS - 8, 1, 8);
    pen.fillText(formatClock(tick * tickSeconds, tickSeconds < 1 ? 1 : 0), x + 5, 15);
  }

  if (thresholdDb === undefined) return;
  ink('--text');
  const y = Math.round(toY(thresholdDb));
  for (let x = 0; x < widthPixels; x += 8) pen.fillRect(x, y, 5, 1);
}

/** The level in dB, the shaded pauses, the threshold and a ruler. Only what is in view is drawn. */
export function Waveform(props: Props): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [, setDark] = useState<boolean>();
  useLayoutEffect(() => draw(canvas.current as HTMLCanvasElement, props));
  useEffect(() => {
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    scheme.onchange = ({ matches }) => setDark(matches);
    return () => {
      scheme.onchange = null;
    };
  }, []);
  return (
    <>
      <canvas ref={canvas} style={{ width: `${props.view.widthPixels}px`, height: `${HEIGHT_PIXELS}px` }} />
      {props.thresholdDb !== undefined && (
        <span class="threshold" style={{ left: `${props.view.leftPixels}px`, top: `${toY(props.thresholdDb)}px` }}>
          {Math.round(props.thresholdDb)} dB
        </span>
      )}
    </>
  );
}
